import type { Dialect } from '../dialect';
import type { Query } from '../query';
import { endOf, keyword, type Token, tokenAt } from './tokens';

/** Where one statement stands in a longer text, without its separator and the comments around it. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const ROUTINES = new Set(['trigger', 'procedure', 'function', 'event']);
const OTHER_OBJECTS = new Set(['table', 'view', 'index', 'type']);
const ENDS_OF_OTHER_BLOCKS = new Set(['if', 'loop', 'while', 'repeat', 'for']);
const DELIMITER_LINE = /delimiter[ \t]+(\S+).*/iy;

/** Follows BEGIN … END in the body of a trigger or routine, where a semicolon does not end the statement. */
class Blocks {
  #kind: 'unread' | 'create' | 'routine' | 'other' = 'unread';
  #previous = '';
  #depth = 0;

  get isOpen(): boolean {
    return this.#depth > 0;
  }

  see(word: string, next: () => string): void {
    if (this.#kind === 'unread') {
      this.#kind = word === 'create' ? 'create' : word === 'begin' && next() === 'not' ? 'routine' : 'other';
    } else if (this.#kind === 'create') {
      this.#kind = ROUTINES.has(word) ? 'routine' : OTHER_OBJECTS.has(word) ? 'other' : 'create';
    }
    if (this.#kind === 'routine' && this.#previous !== '.') {
      if (word === 'begin' || (word === 'case' && this.#previous !== 'end')) this.#depth++;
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
    return keyword(token) === separator.toLowerCase() && standsAlone(text, token) ? token.start : undefined;
  }
  const offset = token.kind === 'word' ? Math.max(0, token.text.indexOf(separator)) : 0;
  return text.startsWith(separator, token.start + offset) ? token.start + offset : undefined;
}

/** Splits SQL at a separator that stands outside quotes, comments and routine bodies. MySQL's DELIMITER changes it. */
export function splitStatements(text: string, dialect: Dialect['name'], given = ';'): Span[] {
  let separator = given.trim() || given;
  const spans: Span[] = [];
  let start: number | undefined;
  let position = 0;
  let blocks = new Blocks();
  const finish = (end: number): void => {
    if (start !== undefined && end > start) spans.push({ start, end });
    start = undefined;
    blocks = new Blocks();
  };
  const nextWord = (): string => keyword(tokenAt(text, position, dialect));

  for (let token = tokenAt(text, 0, dialect); token; token = tokenAt(text, position, dialect)) {
    if (separator.trim() === '' && text.slice(position, token.start).includes(separator)) finish(position);
    DELIMITER_LINE.lastIndex = token.start;
    const delimiter = dialect === 'mysql' && start === undefined ? DELIMITER_LINE.exec(text)?.[1] : undefined;
    if (delimiter !== undefined) {
      separator = delimiter;
      position = DELIMITER_LINE.lastIndex;
      continue;
    }
    start ??= token.start;
    const at = separator === ';' && blocks.isOpen ? undefined : separatorIn(text, token, separator);
    if (at === undefined) {
      position = endOf(token);
      blocks.see(keyword(token), nextWord);
    } else {
      finish(at === token.start ? position : at);
      position = at + separator.length;
    }
  }
  finish(position);
  return spans;
}

/** The statements in a query's text, each with its own placeholders and values. */
export function splitQuery(query: Query, dialect: Dialect['name']): Query[] {
  let next = 0;
  return splitStatements(query.sql, dialect).map(({ start, end }) => {
    const first = next;
    while ((query.placeholders[next] ?? end) < end) next++;
    return {
      ...query,
      sql: query.sql.slice(start, end),
      placeholders: query.placeholders.slice(first, next).map((offset) => offset - start),
      values: query.values.slice(first, next),
      modes: query.modes?.slice(first, next),
    };
  });
}
