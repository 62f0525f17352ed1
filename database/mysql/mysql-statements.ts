import type * as mysql from 'mysql2';
import type { Query } from '../query';
import { sqlCache } from '../sql/sql-cache';
import { isPlainWrite, isRead } from '../sql/statement-kind';
import type { Zone } from '../time-zone';
import { ColumnCache } from './mysql-columns';
import { isAboutPreparing, type MysqlError, TOO_MANY_PREPARED_STATEMENTS } from './mysql-errors';
import { type Kind, kindOf } from './mysql-kinds';
import type { MysqlLink } from './mysql-link';
import type { RowFormat } from './mysql-rows';

/** What mysql2 gives for a prepared statement; its own typings leave most of that out. */
export interface Handle {
  readonly id: number;
  readonly columns: mysql.FieldPacket[];
  readonly parameters: readonly unknown[];
  execute(values: unknown[]): mysql.Query;
  close(): void;
}

export interface PreparedStatement {
  readonly key: string;
  readonly handle: Handle;
  readonly columns: ColumnCache;
  /** Set if it can go by our own wire. */
  readonly format: RowFormat | undefined;
  /** The types that it has been run with, where the server keeps them. */
  readonly kinds: Kind[] | undefined;
}

interface Refusal {
  readonly error: MysqlError;
  readonly until: number;
}

/** A whole server allows 16,382 prepared statements, and `<foreach>` makes endless shapes. */
const MAX_STATEMENTS = 256;
/** How many sets of parameter types one text is kept prepared for. */
const MAX_VARIANTS = 8;
/** How long a server that had no room is not asked again. */
const NO_ROOM_MS = 10_000;

/** Since MySQL 8.0.22 a statement keeps its parameters' first types, and converts later values to them. */
export function keepsParameterTypes(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => parseInt(part, 10));
  return !/mariadb/i.test(version) && (major > 8 || (major === 8 && (minor > 0 || patch >= 22)));
}

function keyOf(sql: string, variant: number): string {
  return variant === 0 ? sql : `\0${variant}${sql}`;
}

/** Whether the values have these types. A null fits any, or each nullable column would double the variants. */
function fits(kinds: Kind[], values: readonly unknown[]): boolean {
  let isFirstOfItsType = false;
  for (let index = 0; index < values.length; index++) {
    const kind = kindOf(values[index]);
    if (kind === kinds[index] || kind === 'null') continue;
    if (kinds[index] !== 'null') return false;
    isFirstOfItsType = true;
  }
  if (isFirstOfItsType) {
    for (const [index, value] of values.entries()) if (value !== null) kinds[index] = kindOf(value);
  }
  return true;
}

/** The statements that one connection has prepared, and those that the server would not. */
export class MysqlStatements {
  keepsTypes = false;
  readonly #link: MysqlLink;
  readonly #zone: Zone;
  readonly #cache = sqlCache<PreparedStatement>(MAX_STATEMENTS, ({ handle }) => handle.close());
  readonly #refusals = sqlCache<Refusal>(MAX_STATEMENTS);

  constructor(link: MysqlLink, zone: Zone) {
    this.#link = link;
    this.#zone = zone;
  }

  get({ sql, values }: Query): PreparedStatement | undefined {
    if (!this.keepsTypes) return this.#cache.get(sql);
    for (let variant = 0; variant < MAX_VARIANTS; variant++) {
      const statement = this.#cache.get(keyOf(sql, variant));
      if (statement?.kinds && fits(statement.kinds, values)) return statement;
    }
    return undefined;
  }

  /** Whether the server has prepared this text, for any types, and found a placeholder for each value. */
  hasPrepared({ sql, values }: Query): boolean {
    return this.#cache.get(sql)?.handle.parameters.length === values.length;
  }

  prepare(query: Query, use: (statement: PreparedStatement) => void, fail: (error: MysqlError) => void): void {
    const { sql } = query;
    const refusal = this.#refusals.get(sql);
    if (refusal && performance.now() < refusal.until) return fail(refusal.error);
    const take = (error: MysqlError | null, handle: Handle): void => {
      if (!error) return use(this.#keep(query, handle));
      const hasNoRoom = error.errno === TOO_MANY_PREPARED_STATEMENTS;
      if (hasNoRoom && this.#cache.size > 0) {
        this.#cache.clear();
        return this.prepare(query, use, fail);
      }
      const until = hasNoRoom ? performance.now() + NO_ROOM_MS : Infinity;
      if (isAboutPreparing(error, query)) this.#refusals.set(sql, { error, until });
      fail(error);
    };
    // mysql2 is busy with the command until its callback has returned.
    this.#link.client.prepare(sql, (error, handle) => process.nextTick(take, error, handle));
  }

  forget({ key }: PreparedStatement): void {
    this.#cache.delete(key);
  }

  /** A prepared statement stays in the database, and under the mode, that the session had when it was prepared. */
  forgetAll(): void {
    this.#cache.clear();
    this.#refusals.clear();
  }

  #keep({ sql, values }: Query, handle: Handle): PreparedStatement {
    let variant = 0;
    while (this.keepsTypes && variant < MAX_VARIANTS - 1 && this.#cache.has(keyOf(sql, variant))) variant++;
    const key = keyOf(sql, variant);
    const kinds = this.keepsTypes ? values.map(kindOf) : undefined;
    const columns = new ColumnCache(this.#zone);
    // Any other statement may change the session's character set, of which mysql2 must hear.
    const isPlain = Number.isInteger(handle.id) && (isRead(sql, 'mysql') || isPlainWrite(sql, 'mysql'));
    const statement = {
      key,
      handle,
      columns,
      format: isPlain ? this.#link.wire?.formatFor(columns) : undefined,
      kinds,
    };
    this.#cache.set(key, statement);
    return statement;
  }
}
