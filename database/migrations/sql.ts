import type { Dialect } from '../dialect';
import { type Connection, promised } from '../driver';
import { plainQuery, type QueryResult } from '../query';
import { tokensOf } from '../sql/tokens';

const ID = 'The bookkeeping of migrations';

/** Runs our own SQL on one connection. Each `?` takes a value. */
export class Sql {
  constructor(
    readonly connection: Connection,
    readonly dialect: Dialect,
  ) {}

  /** Gives the number of rows that it matched. */
  async run(sql: string, ...values: unknown[]): Promise<number> {
    return (await this.#execute(sql, values)).count;
  }

  async rows(sql: string, ...values: unknown[]): Promise<unknown[][]> {
    const [{ columns = [], rows = [] } = {}] = (await this.#execute(sql, values)).resultSets;
    return rows.map((row) => row.map((raw, index) => (raw === null ? null : (columns[index]?.decode?.(raw) ?? raw))));
  }

  async value(sql: string, ...values: unknown[]): Promise<unknown> {
    return (await this.rows(sql, ...values))[0]?.[0];
  }

  async finds(sql: string, ...values: unknown[]): Promise<boolean> {
    return (await this.rows(sql, ...values)).length > 0;
  }

  command(sql: string): Promise<undefined> {
    return promised((done) => this.connection.command(sql, done));
  }

  begin(): Promise<undefined> {
    return promised((done) => this.connection.begin({ isolation: 'DEFAULT', readOnly: false }, done));
  }

  /** After a failure the transaction stays open, and closing the connection rolls it back. */
  async inTransaction<T>(work: () => Promise<T>): Promise<T> {
    await this.begin();
    const result = await work();
    await this.commitIfOpen();
    return result;
  }

  async commitIfOpen(): Promise<void> {
    if (this.connection.state !== 'idle') await this.command('COMMIT');
  }

  #execute(sql: string, values: readonly unknown[]): Promise<QueryResult> {
    const marks = values.length > 0 ? tokensOf(sql, this.dialect.syntax).filter(({ text }) => text === '?') : [];
    const placeholders = marks.map(({ start }) => start);
    const query = values.length > 0 ? { id: ID, sql, placeholders, values } : plainQuery(ID, sql);
    return promised((done) => this.connection.execute(query, done));
  }
}
