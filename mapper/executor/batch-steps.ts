// Cuts the writes of a batch into statements, and those into round trips. Nothing is reordered.
import type { Dialect } from '../../database/dialect';
import { observation } from '../../database/observer';
import type { Query, TracedBatch } from '../../database/query';
import { isPlainWrite } from '../../database/sql/statement-kind';
import type { Statement } from '../statements/statement';
import type { KeyDestinations } from './generated-keys';
import { findRow, joinRows } from './multi-row';
import { sizeOf } from './size-of';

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

export const queryOf = ({ query }: { readonly query: Query }): Query => query;

/** Neighbours with the same statement and text. */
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

/** Writes that are sent as one statement. */
export interface Step {
  readonly chunk: readonly BatchedWrite[];
  readonly statement: Statement;
  readonly query: Query;
  readonly mayShareTrip: boolean;
  /** Those of its run. */
  readonly updateCounts: number[];
}

/** Adds a result for each run, whose counts are yet to come. */
export function* stepsOf(writes: readonly BatchedWrite[], dialect: Dialect, results: BatchResult[]): Generator<Step> {
  for (const run of runsOf(writes)) {
    const { statement, query } = run[0]!;
    const row = run.length > 1 ? findRow(query, dialect.syntax) : undefined;
    const maxRows = row ? Math.min(MAX_ROWS, Math.floor(dialect.maxParameters / query.values.length)) : 1;
    const mayShareTrip = dialect.pipelinesWrites === true && isPlainWrite(query.sql, dialect.syntax);
    const updateCounts: number[] = [];
    const traced: TracedBatch | undefined = observation.observer && { sql: query.sql, size: run.length };
    results.push({ statementId: statement.id, sql: query.sql, updateCounts });
    for (const chunk of chunksOf(run, maxRows)) {
      const joined = row && chunk.length > 1 ? joinRows(chunk.map(queryOf), row) : chunk[0]!.query;
      yield { chunk, statement, query: traced ? { ...joined, traced } : joined, mayShareTrip, updateCounts };
    }
  }
}

/** A round trip has one timeout, one entry in the log, and one span. */
function canFollow(first: Step, next: Step): boolean {
  if (!first.mayShareTrip || !next.mayShareTrip || first.query.traced !== next.query.traced) return false;
  if (first.statement.log.isWatched || next.statement.log.isWatched) {
    return first.updateCounts === next.updateCounts && first.chunk.length === 1 && next.chunk.length === 1;
  }
  return first.statement === next.statement || !(first.query.timeoutMs || next.query.timeoutMs);
}

/** Neighbours that may be sent together. */
export function* tripsOf(steps: Iterable<Step>, isTransaction: boolean): Generator<Step[]> {
  // Outside a transaction each write commits by itself, and none may be on its way when another fails.
  const maxSteps = isTransaction ? MAX_ROWS : 1;
  let trip: Step[] = [];
  let bytes = 0;
  for (const step of steps) {
    const size = sizeOf(step.query.values);
    if (trip[0] && (trip.length >= maxSteps || bytes + size > MAX_BYTES || !canFollow(trip[0], step))) {
      yield trip;
      trip = [];
      bytes = 0;
    }
    trip.push(step);
    bytes += size;
  }
  if (trip.length > 0) yield trip;
}
