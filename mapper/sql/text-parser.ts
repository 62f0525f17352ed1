import type { ParameterMapping } from '../definitions';
import type { Origin } from '../../support/problems';
import { checkExpression } from '../expression/compile-expression';
import type { ExpressionFunctions } from '../expression/expression-functions';
import { parseExpression } from '../expression/parse-expression';
import { advance, isComment, isQuoted, type Lexical, mayBeLineComment, WORD_CHARACTER } from './lexical';
import { parseParameter, toParameter } from './parse-parameter';
import type { ComputedParameter, Parameter, ParsedExpression, TextPart } from './parsed-node';
import type { Problems } from './problems';
import { splitMarks } from './split-marks';
import type { SqlContext } from './sql-context';

const SPACE: TextPart = { kind: 'space' };
const IS_WORD = new RegExp(WORD_CHARACTER);
const IN_LIST_START = new RegExp(String.raw`(?<!${WORD_CHARACTER}|\.)in\s*\(\s*$`, 'i');
const IN_LIST_END = /^\s*\)/;

const IN_QUOTES =
  "It stands inside quotes, where the database would see only a question mark. Remove them; to join text, write concat('%', #{name}, '%').";

/** Splits the texts of one statement into parts. They must come in order, since a quote or a comment may span several. */
export class TextParser {
  lexical: Lexical;
  /** Names the `?` marks. */
  parameterMap: readonly ParameterMapping[] | undefined;
  /** How many `?` marks it has met, when there is a `parameterMap`. */
  questionMarks = 0;
  /** Off for text that a `${}` has given, so that no value is ever read as an expression. */
  substitutes = true;
  readonly #problems: Problems;
  readonly #functions: ExpressionFunctions;
  readonly #shrinks: boolean;

  constructor(lexical: Lexical, problems: Problems, { functions, settings }: SqlContext) {
    this.lexical = lexical;
    this.#problems = problems;
    this.#functions = functions;
    this.#shrinks = settings.shrinkWhitespacesInSql;
  }

  /** With `spaced`, the text stays apart from its neighbours even where it has no white space at its ends. */
  parse(text: string, origin: Origin, spaced: boolean): TextPart[] {
    const { marks, rest } = splitMarks(text, this.substitutes ? '#$' : '#');
    const parts: TextPart[] = [];
    if (spaced) this.#space(parts);
    let inList = false;
    const remainder = (sql: string): string => (inList ? sql.replace(IN_LIST_END, '') : sql);
    for (const [index, mark] of marks.entries()) {
      const place = { file: origin.file, line: origin.line === undefined ? undefined : origin.line + mark.line };
      const before = remainder(mark.before);
      inList = false;
      if (mark.sign === '$') {
        this.#sql(before, parts);
        parts.push({ kind: 'substitution', value: this.#substitution(mark.content, place), lexical: this.lexical });
      } else if (isComment(advance(this.lexical, before))) {
        this.#sql(`${before}#{${mark.content}}`, parts);
      } else {
        inList = this.#placeholder(before, mark.content, marks[index + 1]?.before ?? rest, place, parts);
      }
    }
    this.#sql(remainder(rest), parts);
    if (spaced) this.#space(parts);
    return parts;
  }

  /** Ends a line comment that has begun since `start`, so that it cannot swallow the SQL that follows. */
  endComment(start: Lexical): TextPart[] {
    if (!mayBeLineComment(this.lexical) || mayBeLineComment(start)) return [];
    this.lexical = advance(this.lexical, '\n');
    return [{ kind: 'sql', text: '\n' }];
  }

  expression(source: string, origin: Origin, label: string): ParsedExpression {
    const expression = this.#problems.attempt(origin, label, () => {
      const parsed = parseExpression(source);
      checkExpression(parsed, this.#functions);
      return parsed;
    });
    return { origin, label, expression: expression ?? { kind: 'literal', value: null } };
  }

  #substitution(content: string, origin: Origin): ParsedExpression {
    // People copy `,jdbcType=…` over from a #{}.
    return this.expression(content.replace(/,\s*(?:jdbc|java)Type\s*=[^'"]*$/, ''), origin, `\${${content}}`);
  }

  /** Adds the text before a `#{}` and the `#{}` itself. Tells whether it has taken `in (…)` for its own. */
  #placeholder(before: string, content: string, after: string, origin: Origin, parts: TextPart[]): boolean {
    const listStart = IN_LIST_END.test(after) ? before.search(IN_LIST_START) : -1;
    this.#sql(listStart < 0 ? before : before.slice(0, listStart), parts);
    const label = `#{${content}}`;
    if (isQuoted(this.lexical)) this.#problems.add(origin, label, IN_QUOTES);
    const source = this.#shrinks ? content.replace(/\s+/g, ' ') : content;
    const parameter = this.#problems.attempt(origin, label, () => this.#parameter(source, origin));
    // PostgreSQL would read `limit$1` as one name, and SQLite `?1` as a numbered mark.
    if (IS_WORD.test(before.slice(-1))) this.#space(parts);
    if (parameter) parts.push({ kind: 'parameter', parameter, inList: listStart >= 0 });
    if (listStart >= 0 || IS_WORD.test(after.charAt(0))) this.#space(parts);
    return listStart >= 0;
  }

  #parameter(content: string, origin: Origin): Parameter | ComputedParameter {
    const { marks, rest } = splitMarks(content, '$');
    if (marks.length === 0 || !this.substitutes) return parseParameter(content, origin);
    const pieces = marks.flatMap((mark) => [mark.before, this.#substitution(mark.content, origin)]);
    return { kind: 'computed', origin, pieces: [...pieces, rest] };
  }

  #sql(text: string, parts: TextPart[]): void {
    if (!this.parameterMap) return this.#plainSql(text, parts);
    for (const piece of text.split(/(\?)/)) {
      const isMark = piece === '?' && !isQuoted(this.lexical) && !isComment(this.lexical);
      const mapping = isMark ? this.parameterMap[this.questionMarks++] : undefined;
      const parameter = mapping && this.#problems.attempt(mapping.origin, mapping.property, () => toParameter(mapping));
      if (parameter) parts.push({ kind: 'parameter', parameter, inList: false });
      else this.#plainSql(piece, parts);
    }
  }

  #plainSql(text: string, parts: TextPart[]): void {
    const start = text.length - text.trimStart().length;
    const end = Math.max(start, text.trimEnd().length);
    this.#whiteSpace(text.slice(0, start), parts);
    const middle = text.slice(start, end);
    for (const piece of this.#shrinks ? middle.split(/(\s+)/) : [middle]) {
      if (piece.trim() === '') this.#whiteSpace(piece, parts);
      else this.#verbatim(piece, parts);
    }
    this.#whiteSpace(text.slice(end), parts);
  }

  /** White space shrinks to one space, except in quotes and where it ends a line comment. */
  #whiteSpace(text: string, parts: TextPart[]): void {
    if (text === '') return;
    if (mayBeLineComment(this.lexical) && text.includes('\n')) this.#verbatim('\n', parts);
    else if (isQuoted(this.lexical)) this.#verbatim(text, parts);
    else this.#space(parts);
  }

  #verbatim(text: string, parts: TextPart[]): void {
    parts.push({ kind: 'sql', text });
    this.lexical = advance(this.lexical, text);
  }

  #space(parts: TextPart[]): void {
    if (!isQuoted(this.lexical) && parts.at(-1) !== SPACE) parts.push(SPACE);
  }
}
