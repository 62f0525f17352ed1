import { types } from 'node:util';
import type { Dialect } from '../../database/dialect';
import { copyOfDate } from '../../database/microseconds';
import { type Query, type QueryRunner, TypedValue } from '../../database/query';
import type { Statement } from '../statements/statement';
import { assignKeys, type KeyDestinations } from './generated-keys';
import { findRow, joinRows, type RowSpan } from './multi-row';
import { send } from './send';

/** What a run of like writes did when its batch was flushed. */
export interface BatchResult {
  readonly statementId: string;
  readonly sql: string;
  /** The rows that each write matched, in order; -1 where the database's count for joined inserts does not tell. */
  readonly updateCounts: number[];
}

export interface BatchedWrite {
  readonly statement: Statement;
  readonly query: Query;
  readonly keys: KeyDestinations;
  /** MySQL cannot tell the keys of a statement in which only some rows bring their own. */
  readonly ownKeys: string;
}

const MAX_ROWS = 1000;
/** Well under the smallest default of MySQL's max_allowed_packet. */
const MAX_BYTES = 1 << 20;

/** The caller may change a Date or a Buffer before the flush. */
export function copyOfValue(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return copyOfDate(value);
  if (value instanceof TypedValue) return new TypedValue(value.type, copyOfValue(value.value) as string | Date);
  if (types.isUint8Array(value)) return Buffer.from(value);
  return Array.isArray(value) ? value.map(copyOfValue) : value;
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return 16 + value.length * 3;
  if (value instanceof TypedValue) return sizeOf(value.value);
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + sizeOf(item), 0);
  return ArrayBuffer.isView(value) ? 16 + value.byteLength : 16;
}

/** Neighbours with the same statement and text. Nothing is reordered. */
function* runsOf(writes: readonly BatchedWrite[]): Generator<BatchedWrite[]> {
  let run: BatchedWrite[] = [];
  for (const write of writes) {
    if (run[0] && (run[0].statement !== write.statement || run[0].query.sql !== write.query.sql)) {
      yield run;
      run = [];
    }
    run.push(write);
  }
  if (run.length > 0) yield run;
}

/** Parts of a run that fit in one statement each. */
function* chunksOf(run: readonly BatchedWrite[], maxRows: number): Generator<BatchedWrite[]> {
  let chunk: BatchedWrite[] = [];
  let bytes = 0;
  for (const write of run) {
    const size = sizeOf(write.query.values);
    if (chunk[0] && (chunk.length >= maxRows || bytes + size > MAX_BYTES || chunk[0].ownKeys !== write.ownKeys)) {
      yield chunk;
      chunk = [];
      bytes = 0;
    }
    chunk.push(write);
    bytes += size;
  }
  yield chunk;
}

async function sendChunk(
  runner: QueryRunner,
  dialect: Dialect,
  chunk: readonly BatchedWrite[],
  row?: RowSpan,
): Promise<number[]> {
  const { statement, keys } = chunk[0]!;
  const isJoined = row && chunk.length > 1;
  const queries = chunk.map((write) => write.query);
  const query = isJoined ? joinRows(queries, row) : queries[0]!;
  const result = await send(runner, statement, query);
  const destinations = keys.map((_, index) => chunk.flatMap((write) => write.keys[index] ?? []));
  assignKeys(statement, destinations, query, result, dialect);
  return isJoined ? chunk.map(() => (result.count === chunk.length ? 1 : -1)) : [result.count];
}

/** Sends writes in order, and stops at the first that fails. */
export async function sendBatch(
  runner: QueryRunner,
  dialect: Dialect,
  writes: readonly BatchedWrite[],
): Promise<BatchResult[]> {
  const results: BatchResult[] = [];
  for (const run of runsOf(writes)) {
    const { statement, query } = run[0]!;
    const row = run.length > 1 ? findRow(query, dialect.syntax) : undefined;
    const maxRows = row ? Math.min(MAX_ROWS, Math.floor(dialect.maxParameters / query.values.length)) : 1;
    const updateCounts: number[] = [];
    for (const chunk of chunksOf(run, maxRows)) updateCounts.push(...(await sendChunk(runner, dialect, chunk, row)));
    results.push({ statementId: statement.id, sql: query.sql, updateCounts });
  }
  return results;
}
