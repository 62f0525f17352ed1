import { InvalidDataAccessApiUsageError, statementError, type StatementText } from '../errors';
import type { Query } from '../query';

/** SQL with a `?` at each of its placeholders, and their values. */
export type Text = Pick<Query, 'sql' | 'placeholders' | 'values'>;

export class TextBuilder implements Text {
  sql = '';
  readonly placeholders: number[] = [];
  readonly values: unknown[] = [];

  write(sql: string): void {
    this.sql += sql;
  }

  bind(value: unknown): void {
    this.placeholders.push(this.sql.length);
    this.values.push(value);
    this.sql += '?';
  }

  append({ sql, placeholders, values }: Text): void {
    for (const offset of placeholders) this.placeholders.push(this.sql.length + offset);
    for (const value of values) this.values.push(value);
    this.sql += sql;
  }

  /** Calls `write` for each item, with commas between them. */
  join<T>(items: Iterable<T>, write: (item: T) => void): void {
    let separator = '';
    for (const item of items) {
      this.sql += separator;
      separator = ', ';
      write(item);
    }
  }
}

export function misuse(statement: StatementText, problem: string): Error {
  return statementError(InvalidDataAccessApiUsageError, statement, problem);
}
