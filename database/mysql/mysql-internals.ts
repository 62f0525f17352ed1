// Two ways to pass values through mysql2: by its internals, which is faster, and by its public API.
import type { Writable } from 'node:stream';
import * as mysql from 'mysql2';
import { messageOf } from '../../support';
import { type Connection, promised } from '../driver';
import { microsecondsOf } from '../microseconds';
import type { QueryResult } from '../query';
import { type Zone, zoneOf } from '../time-zone';
import { correctDates } from './mysql-dates';
import type { MysqlError } from './mysql-errors';
import { type Kind, kindOf, spellingOf } from './mysql-kinds';
import { withParameters } from './mysql-parameters';

export type ResultCallback = (error: MysqlError | null, result: unknown, fields?: unknown) => void;

/** What mysql2 gives for a prepared statement; its own typings leave most of that out. */
export interface Handle {
  readonly columns: mysql.FieldPacket[];
  readonly parameters: readonly unknown[];
  execute(values: unknown[], callback?: ResultCallback): mysql.Query;
  close(): void;
}

/** Runs a statement with each list of values, and sends them all before the first answer has come. */
export type ExecuteAll = (
  handle: Handle,
  lists: readonly (readonly unknown[])[],
  callback: (index: number, ...outcome: Parameters<ResultCallback>) => void,
) => void;

export interface Execute {
  (handle: Handle, values: readonly unknown[], callback?: ResultCallback): mysql.Query;
  /** Absent where commands can only be sent one by one. */
  readonly all?: ExecuteAll | undefined;
}

export interface Access {
  readonly options: mysql.ConnectionOptions;
  attach(client: mysql.Connection, zone: Zone): Execute;
}

/** What mysql2 hands to `writePacket`. */
interface Packet {
  readonly buffer: Buffer;
  readonly constructor: new (sequenceId: number, buffer: Buffer, start: number, end: number) => Packet;
}

/** What it takes to write several commands at once. */
interface Writer {
  sequenceId: number;
  readonly stream: Writable;
}

const PATCHED_METHODS = ['writePacket', 'handlePacket'];
const COMMAND_AT = 4;
const COM_STMT_EXECUTE = 0x17;
const UTC = zoneOf();
const NO_VALUES: unknown[] = [];

export class UnexpectedInternals extends Error {}

/** The server had no room to prepare the statement that tries them. */
export class UntriedInternals extends Error {}

/** mysql2 runs each statement as one without values, and we add those to its packet. */
export const BY_INTERNALS: Access = {
  options: {},
  attach(client, zone) {
    const missing = PATCHED_METHODS.find((name) => typeof Reflect.get(client, name) !== 'function');
    if (missing) throw new UnexpectedInternals(`it has no ${missing}`);
    let pending: readonly unknown[] = NO_VALUES;
    const writePacket = client.writePacket.bind(client);
    correctDates(client);
    const writer = client as unknown as Writer;
    let unsent: Parameters<ExecuteAll>[1] = [];
    /** How many commands of a pipeline mysql2 has yet to start. */
    let unstarted = 0;
    const writeWith = (packet: Packet, values: readonly unknown[]): void => {
      const buffer = withParameters(packet.buffer, values, zone);
      writePacket(new packet.constructor(0, buffer, 0, buffer.length));
    };
    // mysql2 starts a command when the one before has ended. The first writes for all, and the others only read.
    const startInPipeline = (packet: Packet): void => {
      unstarted--;
      writer.stream.cork();
      for (const values of unsent) {
        writer.sequenceId = 0;
        writeWith(packet, values);
      }
      writer.stream.uncork();
      unsent = [];
      writer.sequenceId = 1;
    };
    client.writePacket = (packet: Packet) => {
      if (packet.buffer[COMMAND_AT] !== COM_STMT_EXECUTE) return writePacket(packet);
      if (unstarted > 0) return startInPipeline(packet);
      if (pending.length === 0) return writePacket(packet);
      const values = pending;
      pending = NO_VALUES;
      writeWith(packet, values);
    };
    const execute: Execute = (handle, values, callback) => {
      pending = values;
      return handle.execute(NO_VALUES, callback);
    };
    const all: ExecuteAll = (handle, lists, callback) => {
      unsent = lists;
      unstarted = lists.length;
      for (const index of lists.keys()) handle.execute(NO_VALUES, (...outcome) => callback(index, ...outcome));
    };
    // Compressed packets are numbered in a way of their own.
    const canPipeline = !client.config.compress && typeof writer.sequenceId === 'number';
    return Object.assign(execute, { all: canPipeline ? all : undefined });
  },
};

function typedParameterOf(value: unknown, kind: Kind, zone: Zone): unknown {
  const { TypedParameter: typed } = mysql;
  switch (kind) {
    case 'null':
      return null;
    case 'text':
      return spellingOf(value, zone);
    case 'boolean':
      return typed.TINY(value as boolean);
    case 'integer':
      return typed.LONGLONG(value as number | bigint);
    case 'unsigned':
      return typed.LONGLONG.unsigned(value as bigint);
    case 'decimal':
      return typed.NEWDECIMAL(spellingOf(value, zone));
    case 'double':
      return typed.DOUBLE(value as number);
    case 'datetime':
      // mysql2 writes no microseconds.
      return microsecondsOf(value as Date) ? spellingOf(value, zone) : typed.DATETIME(zone.toWallTime(value as Date));
    case 'bytes':
      return typed.BLOB(value as Uint8Array);
  }
}

/** Reads dates from their text, to the same effect as `correctDates`. */
const castDates: mysql.TypeCast = (field, next) => {
  if (field.type !== 'DATETIME' && field.type !== 'TIMESTAMP') return next();
  const text = field.string();
  if (text === null) return null;
  const date = UTC.parse(text);
  return Number.isNaN(date.getTime()) && /[1-9]/.test(text) ? text : date;
};

export const BY_PUBLIC_API: Access = {
  options: { typeCast: castDates },
  attach: (_, zone) => (handle, values, callback) => {
    const parameters = values.map((value) => typedParameterOf(value, kindOf(value), zone));
    return handle.execute(parameters, callback);
  },
};

const EARLY_TIME = '0001-02-03 04:05:06.007';

/** Sends values and reads a date that mysql2 itself would get wrong, and throws unless they come back the same. */
export async function tryInternals(connection: Connection): Promise<void> {
  const sql = `SELECT ?, ?, CAST('${EARLY_TIME}' AS DATETIME(3)) LIMIT 1`;
  const query = { id: 'A test of mysql2', sql, placeholders: [7, 10], values: [-7, 'probe'] };
  const { resultSets } = await promised<QueryResult>((done) => connection.execute(query, done)).catch(
    (cause: unknown) => {
      throw new UnexpectedInternals(messageOf(cause).split('\n')[0], { cause });
    },
  );
  const [number, text, time] = resultSets[0]?.rows[0] ?? [];
  const isSame = Number(number) === -7 && text === 'probe' && Number(time) === Number(UTC.parse(EARLY_TIME));
  if (!isSame) throw new UnexpectedInternals('values came back changed');
  // Sent as text, the column is named after its literal.
  if (resultSets[0]?.columns[1]?.label === text) throw new UntriedInternals();
}
