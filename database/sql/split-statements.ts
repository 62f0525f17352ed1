import type { Query } from '../query';
import { type ExactSyntax, exactSyntax, type Syntax } from './syntax';
import { keyword, type Token, tokenAt } from './tokens';

/** Where one statement stands in a longer text, without its separator and the comments around it. */
interface Span {
  readonly start: number;
  readonly end: number;
}

const ROUTINES = new Set(['trigger', 'procedure', 'function', 'event']);
const OTHER_OBJECTS = new Set(['table', 'view', 'index', 'type']);
const ENDS_OF_OTHER_BLOCKS = new Set(['if', 'loop', 'while', 'repeat', 'for']);
const DELIMITER_LINE = /delimiter[ \t]+(\S+).*/iy;

/** Follows BEGIN … END in the body of a trigger or routine, and the parentheses of a rule. A semicolon there ends nothing. */
class Blocks {
  #kind: 'unread' | 'create' | 'routine' | 'rule' | 'other' = 'unread';
  #previous = '';
  #depth = 0;

  get isOpen(): boolean {
    return this.#depth > 0;
  }

  see(word: string, next: () => string, syntax: ExactSyntax): void {
    const isPostgres = syntax.startsWith('postgresql');
    if (this.#kind === 'unread') {
      this.#kind = word === 'create' ? 'create' : 'other';
      if (word === 'begin' && next() === 'not') this.#kind = 'routine';
    } else if (this.#kind === 'create') {
      if (ROUTINES.has(word)) this.#kind = 'routine';
      if (word === 'rule' && isPostgres) this.#kind = 'rule';
      if (OTHER_OBJECTS.has(word)) this.#kind = 'other';
    }
    if (this.#kind === 'rule' && word === '(') this.#depth++;
    if (this.#kind === 'rule' && word === ')') this.#depth--;
    if (this.#kind === 'routine' && this.#previous !== '.') {
      // On PostgreSQL, a parameter or a column may be named begin.
      const begins = word === 'begin' && (!isPostgres || next() === 'atomic');
      if (begins || (word === 'case' && this.#previous !== 'end')) this.#depth++;
      else if (word === 'end' && !ENDS_OF_OTHER_BLOCKS.has(next())) this.#depth--;
    }
    this.#previous = word;
  }
}

function standsAlone(text: string, token: Token): boolean {
  const lineEnd = text.indexOf('\n', token.start);
  return text.slice(text.lastIndexOf('\n', token.start) + 1, lineEnd < 0 ? undefined : lineEnd).trim() === token.text;
}

/** Where the separator begins, if it does within this token. `$$` can be stuck to a word; `GO` needs its own line. */
function separatorIn(text: string, token: Token, separator: string): number | undefined {
  if (/^\w+$/.test(separator)) {
    return token.keyword === separator.toLowerCase() && standsAlone(text, token) ? token.start : undefined;
  }
  const offset = token.kind === 'word' ? Math.max(0, token.text.indexOf(separator)) : 0;
  return text.startsWith(separator, token.start + offset) ? token.start + offset : undefined;
}

/**
 * Splits SQL at a separator that stands outside quotes, comments and routine bodies. MySQL's DELIMITER changes it.
 * It reads no further than it has yielded, since a statement of a script may change the syntax.
 */
export function* splitStatements(text: string, syntax: () => ExactSyntax, given = ';', from = 0): Generator<Span> {
  let separator = given.trim() || given;
  let start: number | undefined;
  let position = from;
  let blocks = new Blocks();
  const nextToken = (): Token | undefined => tokenAt(text, position, syntax());
  const nextWord = (): string => keyword(nextToken());
  function* finish(end: number): Generator<Span> {
    if (start !== undefined && end > start) yield { start, end };
    start = undefined;
    blocks = new Blocks();
  }

  for (let token = nextToken(); token; token = nextToken()) {
    if (start !== undefined && separator.trim() === '' && text.slice(position, token.start).includes(separator)) {
      yield* finish(position);
      continue;
    }
    DELIMITER_LINE.lastIndex = token.start;
    const delimiter = start === undefined && syntax().startsWith('mysql') ? DELIMITER_LINE.exec(text)?.[1] : undefined;
    if (delimiter !== undefined) {
      separator = delimiter;
      position = DELIMITER_LINE.lastIndex;
      continue;
    }
    start ??= token.start;
    const at = separator === ';' && blocks.isOpen ? undefined : separatorIn(text, token, separator);
    if (at === undefined) {
      position = token.end;
      blocks.see(token.keyword, nextWord, syntax());
    } else {
      yield* finish(at === token.start ? position : at);
      position = at + separator.length;
    }
  }
  yield* finish(position);
}

/** The statements in a query's text, each with its own placeholders and values. */
export function splitQuery(query: Query, syntax: Syntax): Query[] {
  let next = 0;
  const exact = exactSyntax(syntax, query.sql);
  return Array.from(
    splitStatements(query.sql, () => exact),
    ({ start, end }) => {
      const first = next;
      while ((query.placeholders[next] ?? end) < end) next++;
      return {
        ...query,
        sql: query.sql.slice(start, end),
        placeholders: query.placeholders.slice(first, next).map((offset) => offset - start),
        values: query.values.slice(first, next),
        mappings: query.mappings?.slice(first, next),
        modes: query.modes?.slice(first, next),
      };
    },
  );
}
