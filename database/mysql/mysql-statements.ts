import type * as mysql from 'mysql2';
import { sqlCache } from '../sql/sql-cache';
import type { Zone } from '../time-zone';
import { ColumnCache } from './mysql-columns';
import { type MysqlError, TOO_MANY_PREPARED_STATEMENTS } from './mysql-errors';
import { withParameters } from './mysql-parameters';

/** What mysql2 gives for a prepared statement; its own typings leave most of that out. */
interface Handle {
  readonly columns: mysql.FieldPacket[];
  readonly parameters: readonly unknown[];
  execute(values: unknown[], callback?: ResultCallback): mysql.Query;
  close(): void;
}

/** What mysql2 hands to `writePacket`. */
interface Packet {
  readonly buffer: Buffer;
  readonly constructor: new (sequenceId: number, buffer: Buffer, start: number, end: number) => Packet;
}

export type ResultCallback = (error: MysqlError | null, result: unknown, fields?: unknown) => void;

export interface PreparedStatement {
  readonly handle: Handle;
  readonly columns: ColumnCache;
}

/** A whole server allows 16,382 prepared statements, and `<foreach>` makes endless shapes. */
const MAX_STATEMENTS = 256;
const COMMAND_AT = 4;
const COM_STMT_EXECUTE = 0x17;
const NO_VALUES: unknown[] = [];

/** The prepared statements of one connection. */
export class MysqlStatements {
  readonly #client: mysql.Connection;
  readonly #zone: Zone;
  readonly #cache = sqlCache<PreparedStatement>(MAX_STATEMENTS, ({ handle }) => handle.close());
  /** The values of the statement that is about to be sent. */
  #values: readonly unknown[] = NO_VALUES;

  constructor(client: mysql.Connection, zone: Zone) {
    this.#client = client;
    this.#zone = zone;
    const writePacket = client.writePacket.bind(client);
    client.writePacket = (packet: Packet) => writePacket(this.#withValues(packet));
  }

  get(sql: string): PreparedStatement | undefined {
    return this.#cache.get(sql);
  }

  prepare(sql: string, use: (statement: PreparedStatement) => void, fail: (error: MysqlError) => void): void {
    this.#client.prepare(sql, (error: MysqlError | null, handle) => {
      if (!error) {
        const statement = { handle: handle as unknown as Handle, columns: new ColumnCache(this.#zone) };
        this.#cache.set(sql, statement);
        use(statement);
      } else if (error.errno === TOO_MANY_PREPARED_STATEMENTS && this.#cache.size > 0) {
        this.#cache.clear();
        this.prepare(sql, use, fail);
      } else {
        fail(error);
      }
    });
  }

  /** mysql2 runs the statement as one without values, and we add those to its packet. */
  execute({ handle }: PreparedStatement, values: readonly unknown[], callback?: ResultCallback): mysql.Query {
    this.#values = values;
    return handle.execute(NO_VALUES, callback);
  }

  #withValues(packet: Packet): Packet {
    if (this.#values.length === 0 || packet.buffer[COMMAND_AT] !== COM_STMT_EXECUTE) return packet;
    const buffer = withParameters(packet.buffer, this.#values, this.#zone);
    this.#values = NO_VALUES;
    return new packet.constructor(0, buffer, 0, buffer.length);
  }
}
