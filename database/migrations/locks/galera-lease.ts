import { randomUUID } from 'node:crypto';
import { ConcurrencyFailureError, DuplicateKeyError } from '../../errors';
import { quoteName } from '../../sql/quote-name';
import { CATALOGUES } from '../catalogue';
import { MigrationError, missingSchemaError } from '../migration-error';
import type { Sessions } from '../sessions';
import type { Sql } from '../sql';
import { type Lock, type LockOptions, POLL_MS } from './lock';

/** Attempts are counted, and not time: while a change of schema holds up the holder's writes, it holds up these too. */
const ATTEMPTS_UNTIL_EXPIRY = 10_000 / POLL_MS;
const WRITE_ATTEMPTS = 5;

export const leaseTableOf = (history: string): string => `${history}_lock`;

/**
 * Galera's nodes share nothing but writes, so the lock is a row, of which the cluster lets only one insert succeed.
 * Its holder keeps counting in it. A waiter that sees the count stand still takes the row over.
 */
class Lease implements Lock {
  readonly #sql: Sql;
  readonly #table: string;
  readonly #holder = randomUUID();
  #lastSeen = '';
  #timesSeen = 0;

  constructor(sql: Sql, table: string) {
    this.#sql = sql;
    this.#table = table;
  }

  async attempt(): Promise<boolean> {
    try {
      return await this.#take();
    } catch (error) {
      if (error instanceof DuplicateKeyError || error instanceof ConcurrencyFailureError) return false;
      throw error;
    }
  }

  async renew(): Promise<void> {
    const count = await this.#writeOwn(`UPDATE ${this.#table} SET beats = beats + 1`);
    if (count === 0) throw new MigrationError('another instance has taken it over');
  }

  release(): Promise<unknown> {
    return this.#writeOwn(`DELETE FROM ${this.#table}`);
  }

  async #take(): Promise<boolean> {
    const [row] = await this.#sql.rows(`SELECT holder, beats FROM ${this.#table}`);
    if (!row) return (await this.#sql.run(`INSERT INTO ${this.#table} VALUES (1, ?, 0)`, this.#holder)) > 0;
    this.#timesSeen = row.join() === this.#lastSeen ? this.#timesSeen + 1 : 0;
    this.#lastSeen = row.join();
    if (this.#timesSeen < ATTEMPTS_UNTIL_EXPIRY) return false;
    const takeOver = `UPDATE ${this.#table} SET holder = ? WHERE holder = ? AND beats = ?`;
    return (await this.#sql.run(takeOver, this.#holder, ...row)) > 0;
  }

  async #writeOwn(statement: string, attempts = WRITE_ATTEMPTS): Promise<number> {
    try {
      return await this.#sql.run(`${statement} WHERE holder = ?`, this.#holder);
    } catch (error) {
      if (!(error instanceof ConcurrencyFailureError) || attempts === 1) throw error;
      return this.#writeOwn(statement, attempts - 1);
    }
  }
}

export async function galeraLease(sql: Sql, sessions: Sessions, options: LockOptions): Promise<Lock> {
  const { schema } = sessions.place;
  const name = leaseTableOf(options.table);
  const table = sessions.qualified(name);
  if (!(await sql.finds(CATALOGUES.mysql.schema, schema))) {
    if (!options.createSchemas) throw missingSchemaError(schema);
    await sql.run(`CREATE SCHEMA IF NOT EXISTS ${quoteName(schema, 'mysql')}`);
  }
  if (!(await sql.finds(CATALOGUES.mysql.table, schema, name))) {
    const columns = 'id INT PRIMARY KEY, holder CHAR(36) NOT NULL, beats INT NOT NULL';
    await sql.run(`CREATE TABLE IF NOT EXISTS ${table} (${columns}) ENGINE = InnoDB`);
  }
  // Reads wait for the cluster's writes. Such a wait can time out, which only an attempt can put up with.
  await sql.run('SET SESSION wsrep_sync_wait = 1');
  return new Lease(sql, table);
}
