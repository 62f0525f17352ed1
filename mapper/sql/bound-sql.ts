import type { ParameterMapping } from '../definitions';
import { BindingError } from '../errors';
import { advance, isComment, isQuoted, mayBeLineComment, PLAIN } from './lexical';

const NOTHING_TO_RUN = /[\s;]+|(?:--|#).*|\/\*[^]*?\*\//g;

/** A statement as part of a larger one: with no closing semicolon, and no line comment left open. */
function embeddable(sql: string, lastPlaceholder: number): string {
  if (!/[;#]|--/.test(sql)) return sql;
  let lexical = PLAIN;
  let offset = 0;
  for (const { index } of sql.matchAll(/;/g)) {
    lexical = advance(lexical, sql.slice(offset, index));
    offset = index;
    const mayEnd = !isQuoted(lexical) && !isComment(lexical) && index > lastPlaceholder;
    if (mayEnd && sql.slice(index).replace(NOTHING_TO_RUN, '') === '')
      return embeddable(sql.slice(0, index), lastPlaceholder);
  }
  return mayBeLineComment(advance(lexical, sql.slice(offset))) ? `${sql}\n` : sql;
}

function questionMarks(text: string, shift: number): number[] {
  return Array.from(text.matchAll(/\?/g), ({ index }) => index + shift);
}

/** The SQL that a statement gives for one parameter, and the values for its placeholders. */
export class BoundSql {
  /** The text, with `?` at each placeholder. */
  readonly sql: string;
  /** The value of each placeholder, before type handlers. */
  readonly values: readonly unknown[];
  /** @internal The offset in `sql` of each placeholder. */
  readonly placeholders: readonly number[];
  /** @internal The `#{}` behind each placeholder. */
  readonly mappings: readonly (ParameterMapping | undefined)[];

  /** @internal */
  constructor(
    sql: string,
    values: readonly unknown[],
    placeholders: readonly number[],
    mappings: readonly (ParameterMapping | undefined)[],
  ) {
    this.sql = sql;
    this.values = values;
    this.placeholders = placeholders;
    this.mappings = mappings;
  }

  /**
   * This statement between two texts, as in `wrap('select count(*) from (', ') t')` or `wrap('', 'limit ?', [10])`.
   * Each `?` in those texts takes one of `values`.
   */
  wrap(before: string, after: string, values: readonly unknown[] = []): BoundSql {
    const head = /[^\s(]$/.test(before) ? `${before} ` : before;
    const body = embeddable(this.sql, this.placeholders.at(-1) ?? -1) + (/^[^\s)]/.test(after) ? ' ' : '');
    const leading = questionMarks(head, 0);
    const trailing = questionMarks(after, head.length + body.length);
    if (leading.length + trailing.length !== values.length) {
      throw new BindingError(
        `wrap() was given ${values.length} values for ${leading.length + trailing.length} question marks. Give one for each.`,
      );
    }
    return new BoundSql(
      head + body + after,
      [...values.slice(0, leading.length), ...this.values, ...values.slice(leading.length)],
      [...leading, ...this.placeholders.map((offset) => offset + head.length), ...trailing],
      [...leading.map(() => undefined), ...this.mappings, ...trailing.map(() => undefined)],
    );
  }
}
