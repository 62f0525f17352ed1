// Runs a `Where`, and keeps what it asks for.
import { types } from 'node:util';
import { describe } from '../expression/values';
import type { TableColumn } from './table-model';
import type { TableSql } from './table-sql';
import type { Conditions, Where } from './where';

type Row = Record<string, unknown>;

/** One condition. It is written once all are known, since they decide what goes around it. */
interface Term {
  readonly write: () => void;
  readonly reach: Reach;
}

/** The rows that a condition holds for. `valued` is all that have a value, as in a search for the empty text. */
type Reach = 'some' | 'valued' | 'all';

/** Not a backslash, which means different things under different modes. */
const LIKE_ESCAPE = '!';

export class Criteria implements Conditions<Row> {
  readonly order: [column: TableColumn, direction: 'asc' | 'desc'][] = [];
  maxRows: number | undefined;
  locks = false;
  saysAll = false;
  /** A row must meet all terms of one of these. */
  readonly #alternatives: Term[][] = [];
  readonly #sql: TableSql;

  constructor(sql: TableSql) {
    this.#sql = sql;
  }

  apply(where: unknown, value?: unknown): this {
    if (typeof where !== 'function') {
      throw this.#sql.error(`needs a condition such as (q) => q.eq('id', 1), not ${describe(where)}.`);
    }
    const result: unknown = (where as (q: this, value: unknown) => unknown)(this, value);
    if (types.isPromise(result)) throw this.#sql.error('was given an async condition, which it cannot wait for.');
    return this;
  }

  get reach(): Reach {
    const alternatives = this.#alternatives;
    if (alternatives.length === 0) return 'all';
    if (alternatives.some((terms) => terms.every(({ reach }) => reach === 'all'))) return 'all';
    return alternatives.some((terms) => terms.every(({ reach }) => reach !== 'some')) ? 'valued' : 'some';
  }

  /** Writes the conditions so that more can be added with `and`. */
  write(): void {
    const sql = this.#sql;
    const hasOr = this.#alternatives.length > 1;
    sql.write(hasOr ? '(' : '');
    sql.each(this.#alternatives, ' or ', (terms) => sql.each(terms, ' and ', (term) => term.write()));
    sql.write(hasOr ? ')' : '');
  }

  eq(field: string, value: unknown): this {
    return value === null ? this.isNull(field) : this.#compare(field, '=', value);
  }

  ne(field: string, value: unknown): this {
    return value === null ? this.isNotNull(field) : this.#compare(field, '<>', value);
  }

  gt(field: string, value: unknown): this {
    return this.#compare(field, '>', value);
  }

  ge(field: string, value: unknown): this {
    return this.#compare(field, '>=', value);
  }

  lt(field: string, value: unknown): this {
    return this.#compare(field, '<', value);
  }

  le(field: string, value: unknown): this {
    return this.#compare(field, '<=', value);
  }

  between(field: string, from: unknown, to: unknown): this {
    const column = this.#comparable(field, 'between', from, to);
    return this.#add(() =>
      this.#sql.name(column).write(' between ').value(column, from).write(' and ').value(column, to),
    );
  }

  in(field: string, values: Iterable<unknown>): this {
    const { column, items, hasNull } = this.#listFor(field, values);
    if (items.length === 0) return hasNull ? this.isNull(field) : this.#add(() => this.#sql.write('1 = 0'));
    if (hasNull) return this.and((q) => q.in(field, items).or((orNull) => orNull.isNull(field)));
    return this.#among(column, 'in', items);
  }

  notIn(field: string, values: Iterable<unknown>): this {
    const { column, items, hasNull } = this.#listFor(field, values);
    // SQL's `not in` leaves NULLs out anyway, and with one in its list would leave out every row.
    if (items.length > 0) return this.#among(column, 'not in', items);
    return hasNull ? this.isNotNull(field) : this.#add(() => this.#sql.write('1 = 1'), 'all');
  }

  isNull(field: string): this {
    const column = this.#sql.column(field);
    return this.#add(() => this.#sql.name(column).write(' is null'));
  }

  isNotNull(field: string): this {
    const column = this.#sql.column(field);
    return this.#add(() => this.#sql.name(column).write(' is not null'));
  }

  like(field: string, text: string): this {
    return this.#like(field, '%', text, '%');
  }

  likeLeft(field: string, text: string): this {
    return this.#like(field, '%', text, '');
  }

  likeRight(field: string, text: string): this {
    return this.#like(field, '', text, '%');
  }

  and(where: Where<Row>): this {
    const group = this.#group(where);
    return group ? this.#add(() => group.write(), group.reach) : this;
  }

  or(where: Where<Row>): this {
    const group = this.#group(where);
    if (group) this.#alternatives.push([{ write: () => group.write(), reach: group.reach }]);
    return this;
  }

  when(condition: unknown, where: unknown): this {
    return condition ? this.apply(where, condition) : this;
  }

  all(): this {
    this.saysAll = true;
    return this.#add(() => this.#sql.write('1 = 1'), 'all');
  }

  orderByAsc(...fields: string[]): this {
    for (const field of fields) this.order.push([this.#sql.column(field), 'asc']);
    return this;
  }

  orderByDesc(...fields: string[]): this {
    for (const field of fields) this.order.push([this.#sql.column(field), 'desc']);
    return this;
  }

  limit(count: number): this {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw this.#sql.error('needs a whole number, 0 or more, as its limit.');
    }
    this.maxRows = count;
    return this;
  }

  forUpdate(): this {
    this.locks = true;
    return this;
  }

  #add(write: () => void, reach: Reach = 'some'): this {
    if (this.#alternatives.length === 0) this.#alternatives.push([]);
    this.#alternatives.at(-1)!.push({ write, reach });
    return this;
  }

  /** Undefined for a group that came out empty, which is left out. */
  #group(where: Where<Row>): Criteria | undefined {
    const group = new Criteria(this.#sql).apply(where);
    if (group.order.length > 0 || group.maxRows !== undefined || group.locks) {
      throw this.#sql.error('has an order, a limit or forUpdate inside and() or or(). Put it outside the group.');
    }
    this.saysAll ||= group.saysAll;
    return group.#alternatives.length > 0 ? group : undefined;
  }

  /** Mistakes are refused here, since a condition that another makes needless is never written. */
  #comparable(field: string, operator: string, ...values: unknown[]): TableColumn {
    const column = this.#sql.column(field);
    if (values.includes(null)) throw this.#sql.error(`compares ${field} with null by ${operator}, which no row meets.`);
    for (const value of values) this.#sql.check(column, value);
    return column;
  }

  #compare(field: string, operator: string, value: unknown): this {
    const column = this.#comparable(field, operator, value);
    return this.#add(() => this.#sql.name(column).write(` ${operator} `).value(column, value));
  }

  #listFor(field: string, values: unknown): { column: TableColumn; items: unknown[]; hasNull: boolean } {
    const column = this.#sql.column(field);
    const all = this.#sql.list(values, `the values of ${field}`);
    for (const value of all) this.#sql.check(column, value);
    return { column, items: all.filter((value) => value !== null), hasNull: all.includes(null) };
  }

  #among(column: TableColumn, operator: string, items: readonly unknown[]): this {
    const sql = this.#sql;
    return this.#add(() => {
      sql.name(column).write(` ${operator} (`);
      sql.each(items, ', ', (item) => sql.value(column, item)).write(')');
    });
  }

  #like(field: string, before: string, text: unknown, after: string): this {
    const column = this.#sql.column(field);
    if (typeof text !== 'string') {
      throw this.#sql.error(
        `needs a text to look for in ${field}, not ${text === undefined ? 'undefined' : describe(text)}.`,
      );
    }
    if (!['string', 'enum', 'unknown'].includes(column.type.kind)) {
      throw this.#sql.error(`looks for a text in ${field}, which is no string.`);
    }
    const pattern = before + text.replace(/[!%_]/g, `${LIKE_ESCAPE}$&`) + after;
    const write = (): unknown => this.#sql.name(column).write(' like ').bind(pattern).write(` escape '${LIKE_ESCAPE}'`);
    return this.#add(write, text === '' ? 'valued' : 'some');
  }
}
