import { advance, allAgree, enclosureIn, type LexicalState, openerIn, PLAIN } from '../../database/sql/lexical-state';
import { candidatesOf, type Enclosure, type ExactSyntax, type Syntax, WORD_CHARACTER } from '../../database/sql/syntax';
import type { Origin } from '../../support';
import type { ParameterMapping } from '../definitions';
import { checkExpression } from '../expression/compile-expression';
import type { ExpressionFunctions } from '../expression/expression-functions';
import { parseExpression } from '../expression/parse-expression';
import { parseParameter, toParameter } from './parse-parameter';
import type {
  ComputedParameter,
  Parameter,
  ParsedExpression,
  ParsedText,
  SqlContext,
  SubstitutionPart,
  TextPart,
} from './parsed-node';
import type { Problems } from './problems';
import { splitMarks } from './split-marks';

const SPACE: TextPart = { kind: 'space' };
const ONLY_SPACE: ParsedText = [SPACE];
const IS_WORD = new RegExp(WORD_CHARACTER);
/** On MySQL a value may end a name, as in `log_#{n}`, or follow the prefix of a literal, as in `b#{bits}`. */
const JOINS_A_LITERAL = new RegExp(`_$|(?<!${WORD_CHARACTER})[bnx]$`, 'i');
const IN_LIST_START = new RegExp(String.raw`(?<!${WORD_CHARACTER}|\.)in\s*\(\s*$`, 'i');
/** PostgreSQL joins two strings only across a line break. */
const SHRINKABLE = /(?<!\s)(?!(?<=')[^\S\n]*\n\s*')(\s+)/;
const IN_LIST_END = /^\s*\)/;

/** A provider may give new expressions without end. */
const MAX_SHARED = 20_000;

const IN_QUOTES =
  "It stands inside quotes, where the database would see only a question mark. Remove them; to join text, write concat('%', #{name}, '%').";

/** Splits the texts of one statement into parts. They must come in order, since a quote or a comment may span several. */
export class TextParser {
  lexical = PLAIN;
  /** Whether every syntax would have given the same parts so far. */
  readsAlike = true;
  /** Names the `?` marks. */
  parameterMap: readonly ParameterMapping[] | undefined;
  /** How many `?` marks it has met, when there is a `parameterMap`. */
  questionMarks = 0;
  /** Off for text that a `${}` has given, so that no value is ever read as an expression. */
  substitutes = true;
  readonly #syntax: ExactSyntax;
  readonly #problems: Problems;
  readonly #functions: ExpressionFunctions;
  readonly #expressions: SqlContext['expressions'];
  readonly #labels = new Set<string>();
  readonly #shrinks: boolean;

  constructor(syntax: ExactSyntax, problems: Problems, { functions, expressions, settings }: SqlContext) {
    this.#syntax = syntax;
    this.#problems = problems;
    this.#functions = functions;
    this.#expressions = expressions;
    this.#shrinks = settings.shrinkWhitespacesInSql;
  }

  /** With `spaced`, the text stays apart from its neighbours even where it has no white space at its ends. */
  parse(text: string, origin: Origin, spaced: boolean): ParsedText {
    // Nearly half of all texts are the indentation between two elements.
    if (this.lexical === PLAIN && text.trim() === '') return spaced || text !== '' ? ONLY_SPACE : [];
    const { marks, rest } = splitMarks(text, this.substitutes ? '#$' : '#');
    const parts: TextPart[] = [];
    if (spaced) this.#space(parts, true);
    let inList = false;
    const remainder = (sql: string): string => (inList ? sql.replace(IN_LIST_END, '') : sql);
    for (let index = 0; index < marks.length; index++) {
      const mark = marks[index]!;
      const place = { file: origin.file, line: origin.line === undefined ? undefined : origin.line + mark.line };
      const before = remainder(mark.before);
      // What follows `--` decides whether MySQL sees a comment.
      const atMark = advance(this.lexical, `${before}?`);
      const after = marks[index + 1]?.before ?? rest;
      const binds = mark.sign === '#' && !enclosureIn(atMark, this.#syntax).endsWith('comment');
      const listStart = binds && IN_LIST_END.test(after) ? before.search(IN_LIST_START) : -1;
      inList = listStart >= 0;
      this.#sql(inList ? before.slice(0, listStart) : before, parts, index === 0, false);
      this.#moveTo(atMark);
      if (binds) {
        // PostgreSQL would read `limit$1` as one name, and SQLite `?1` as a numbered mark.
        if (IS_WORD.test(before.slice(-1)) && !JOINS_A_LITERAL.test(before.slice(-2))) this.#space(parts);
        this.#placeholder(mark.content, inList, place, parts);
        if (inList || IS_WORD.test(after.charAt(0))) this.#space(parts);
      } else if (mark.sign === '$') {
        parts.push(this.#substitutionPart(mark.content, place));
      } else {
        this.#verbatim(`#{${mark.content}}`, parts);
      }
    }
    this.#sql(remainder(rest), parts, marks.length === 0, true);
    if (spaced) this.#space(parts, true);
    // The parts are kept for good, and a copy has none of the spare room that `push` leaves.
    return parts.slice();
  }

  /** Ends a line comment that has begun since `start`, so that it cannot swallow the SQL that follows. */
  endComment(start: LexicalState): TextPart[] {
    const parts: TextPart[] = [];
    const hasBegun = this.#enclosure(true) === 'line comment' && this.#enclosure(true, start) !== 'line comment';
    if (hasBegun) this.#verbatim('\n', parts);
    return parts;
  }

  expression(source: string, origin: Origin, label: string): ParsedExpression {
    // Within a body, an expression stands for its place, so only another body can share it.
    const shared = this.#labels.has(label) ? undefined : this.#expressions.get(label);
    this.#labels.add(label);
    if (shared) return { origin, label, expression: shared };
    const expression = this.#problems.attempt(origin, label, () => {
      const parsed = parseExpression(source);
      checkExpression(parsed, this.#functions);
      return parsed;
    });
    if (expression && this.#expressions.size < MAX_SHARED) this.#expressions.set(label, expression);
    return { origin, label, expression: expression ?? { kind: 'literal', value: null } };
  }

  #substitution(content: string, origin: Origin): ParsedExpression {
    // People copy `,jdbcType=…` over from a #{}.
    return this.expression(content.replace(/,\s*(?:jdbc|java)Type\s*=[^'"]*$/, ''), origin, `\${${content}}`);
  }

  #substitutionPart(content: string, origin: Origin): SubstitutionPart {
    const { lexical } = this;
    // A session can change its settings, so the guard trusts none. No value that it passes has a `]`.
    const everyMode = candidatesOf(this.#syntax.split(' ')[0] as Syntax);
    const takesQuotedNames = everyMode.every((syntax) => ['', '['].includes(openerIn(lexical, syntax)));
    // What stands in a dollar quote may be a routine's body, where `--` starts a comment too.
    const isPlain = this.#enclosure(true) === 'none';
    return { kind: 'substitution', value: this.#substitution(content, origin), lexical, isPlain, takesQuotedNames };
  }

  #placeholder(content: string, inList: boolean, origin: Origin, parts: TextPart[]): void {
    const label = `#{${content}}`;
    if (this.#enclosure() === 'quotes') this.#problems.add(origin, label, IN_QUOTES);
    const source = this.#shrinks ? content.replace(/\s+/g, ' ') : content;
    const parameter = this.#problems.attempt(origin, label, () => this.#parameter(source, origin));
    if (parameter) parts.push({ kind: 'parameter', parameter, inList });
  }

  #parameter(content: string, origin: Origin): Parameter | ComputedParameter {
    if (!this.substitutes || !content.includes('${')) return parseParameter(content, origin);
    const { marks, rest } = splitMarks(content, '$');
    if (marks.length === 0) return parseParameter(content, origin);
    const pieces = marks.flatMap((mark) => [mark.before, this.#substitution(mark.content, origin)]);
    return { kind: 'computed', origin, pieces: [...pieces, rest] };
  }

  /** `isFirst` and `isLast` tell which of its ends are those of the whole text. */
  #sql(text: string, parts: TextPart[], isFirst: boolean, isLast: boolean): void {
    const start = text.length - text.trimStart().length;
    const end = Math.max(start, text.trimEnd().length);
    this.#whiteSpace(text.slice(0, start), parts, isFirst);
    const middle = text.slice(start, end);
    for (const piece of this.#shrinks ? middle.split(SHRINKABLE) : [middle]) {
      if (piece.trim() === '') this.#whiteSpace(piece, parts);
      else if (this.parameterMap) this.#withQuestionMarks(piece, this.parameterMap, parts);
      else this.#verbatim(piece, parts);
    }
    this.#whiteSpace(text.slice(end), parts, isLast);
  }

  #withQuestionMarks(text: string, mappings: readonly ParameterMapping[], parts: TextPart[]): void {
    for (const piece of text.split(/(?<=\?)/)) {
      this.#moveTo(advance(this.lexical, piece));
      const isMark = piece.endsWith('?') && this.#enclosure() === 'none';
      const mapping = isMark ? mappings[this.questionMarks++] : undefined;
      const parameter = mapping && this.#problems.attempt(mapping.origin, mapping.property, () => toParameter(mapping));
      parts.push({ kind: 'sql', text: parameter ? piece.slice(0, -1) : piece });
      if (parameter) parts.push({ kind: 'parameter', parameter, inList: false });
    }
  }

  /** White space shrinks to one space, except in quotes and where it ends a line comment. */
  #whiteSpace(text: string, parts: TextPart[], atEdge = false): void {
    if (text === '') return;
    const enclosure = this.#enclosure(atEdge);
    if (enclosure === 'line comment' && text.includes('\n')) this.#verbatim('\n', parts);
    else if (enclosure === 'quotes') this.#verbatim(text, parts);
    else this.#space(parts, atEdge);
  }

  #verbatim(text: string, parts: TextPart[]): void {
    parts.push({ kind: 'sql', text });
    this.#moveTo(advance(this.lexical, text));
  }

  #space(parts: TextPart[], atEdge = false): void {
    if (this.#enclosure(atEdge) !== 'quotes' && parts.at(-1) !== SPACE) parts.push(SPACE);
  }

  #moveTo(lexical: LexicalState): void {
    this.lexical = lexical;
    this.readsAlike &&= allAgree(lexical);
  }

  /**
   * Elements inside a dollar quote build the body of a routine, so at their edges the text counts as SQL: as SQLite,
   * which has no such quotes, reads it.
   */
  #enclosure(atEdge = false, lexical = this.lexical): Enclosure {
    const isBody = atEdge && this.substitutes && openerIn(lexical, this.#syntax).startsWith('$');
    return enclosureIn(lexical, isBody ? 'sqlite' : this.#syntax);
  }
}
