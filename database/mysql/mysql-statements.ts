import type * as mysql from 'mysql2';
import type { Query } from '../query';
import { sqlCache } from '../sql/sql-cache';
import type { Zone } from '../time-zone';
import { ColumnCache } from './mysql-columns';
import { isAboutPreparing, type MysqlError, TOO_MANY_PREPARED_STATEMENTS } from './mysql-errors';
import type { Handle } from './mysql-internals';
import { type Kind, kindOf } from './mysql-kinds';

export interface PreparedStatement {
  readonly key: string;
  readonly handle: Handle;
  readonly columns: ColumnCache;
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
  readonly #client: mysql.Connection;
  readonly #zone: Zone;
  readonly #cache = sqlCache<PreparedStatement>(MAX_STATEMENTS, ({ handle }) => handle.close());
  readonly #refusals = sqlCache<Refusal>(MAX_STATEMENTS);

  constructor(client: mysql.Connection, zone: Zone) {
    this.#client = client;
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

  prepare(query: Query, use: (statement: PreparedStatement) => void, fail: (error: MysqlError) => void): void {
    const { sql } = query;
    const refusal = this.#refusals.get(sql);
    if (refusal && performance.now() < refusal.until) return fail(refusal.error);
    this.#client.prepare(sql, (error: MysqlError | null, handle) => {
      if (!error) return use(this.#keep(query, handle as unknown as Handle));
      const hasNoRoom = error.errno === TOO_MANY_PREPARED_STATEMENTS;
      if (hasNoRoom && this.#cache.size > 0) {
        this.#cache.clear();
        return this.prepare(query, use, fail);
      }
      const until = hasNoRoom ? performance.now() + NO_ROOM_MS : Infinity;
      if (isAboutPreparing(error, query)) this.#refusals.set(sql, { error, until });
      fail(error);
    });
  }

  forget({ key }: PreparedStatement): void {
    this.#cache.delete(key);
  }

  #keep({ sql, values }: Query, handle: Handle): PreparedStatement {
    let variant = 0;
    while (this.keepsTypes && variant < MAX_VARIANTS - 1 && this.#cache.has(keyOf(sql, variant))) variant++;
    const key = keyOf(sql, variant);
    const kinds = this.keepsTypes ? values.map(kindOf) : undefined;
    const statement = { key, handle, columns: new ColumnCache(this.#zone), kinds };
    this.#cache.set(key, statement);
    return statement;
  }
}
