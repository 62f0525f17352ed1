import { enclosureOf, exactSyntax, openerAfter, type Syntax } from '../../database/sql/syntax';
import { tokensOf } from '../../database/sql/tokens';
import type { ParameterMapping } from '../definitions';
import { BindingError } from '../errors';

/** A statement as part of a larger one: with no closing semicolon, and no line comment left open. */
function embeddable(sql: string, syntax: Syntax): string {
  if (!/[;#]|--/.test(sql)) return sql;
  const exact = exactSyntax(syntax, sql);
  const tokens = sql.includes(';') ? tokensOf(sql, exact) : [];
  const semicolon = tokens[tokens.findLastIndex(({ text }) => text !== ';') + 1];
  const statement = sql.slice(0, semicolon?.start);
  return enclosureOf(openerAfter(statement, '', exact)) === 'line comment' ? `${statement}\n` : statement;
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
  /** @internal How its database reads it. */
  readonly syntax: Syntax;

  /** @internal */
  constructor(
    sql: string,
    values: readonly unknown[],
    placeholders: readonly number[],
    mappings: readonly (ParameterMapping | undefined)[],
    syntax: Syntax,
  ) {
    this.sql = sql;
    this.values = values;
    this.placeholders = placeholders;
    this.mappings = mappings;
    this.syntax = syntax;
  }

  /**
   * This statement between two texts, as in `wrap('select count(*) from (', ') t')` or `wrap('', 'limit ?', [10])`.
   * Each `?` in those texts takes one of `values`.
   */
  wrap(before: string, after: string, values: readonly unknown[] = []): BoundSql {
    const head = /[^\s(]$/.test(before) ? `${before} ` : before;
    const body = embeddable(this.sql, this.syntax) + (/^[^\s)]/.test(after) ? ' ' : '');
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
      this.syntax,
    );
  }
}
