import { types } from 'node:util';
import type { Dialect } from '../../database/dialect';
import { copyOfDate } from '../../database/microseconds';
import { type QueryResult, type QueryRunner, type TracedBatch, TypedValue } from '../../database/query';
import { type BatchedWrite, type BatchResult, queryOf, type Step, stepsOf, tripsOf } from './batch-steps';
import { assignKeys } from './generated-keys';
import { send } from './send';

export type { BatchedWrite, BatchResult };

/** The caller may change a Date or a Buffer before the flush. */
export function copyOfValue(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return copyOfDate(value);
  if (value instanceof TypedValue) return new TypedValue(value.type, copyOfValue(value.value) as string | Date);
  if (types.isUint8Array(value)) return Buffer.from(value);
  return Array.isArray(value) ? value.map(copyOfValue) : value;
}

function takeResult({ chunk, statement, query, updateCounts }: Step, result: QueryResult, dialect: Dialect): void {
  const destinations = chunk[0]!.keys.map((_, index) => chunk.flatMap((write) => write.keys[index] ?? []));
  assignKeys(statement, destinations, query, result, dialect);
  if (chunk.length === 1) updateCounts.push(result.count);
  else updateCounts.push(...chunk.map(() => (result.count === chunk.length ? 1 : -1)));
}

/** Sends at least the first step, and gives those that are left. */
async function sendSome(runner: QueryRunner, dialect: Dialect, steps: readonly Step[]): Promise<Step[]> {
  const { statement, query } = steps[0]!;
  const results: QueryResult[] = [];
  try {
    if (steps.length === 1) results.push(await send(runner, statement, query));
    else await send(runner, statement, { ...query, batch: { writes: steps.map(queryOf), results } });
  } finally {
    results.forEach((result, index) => takeResult(steps[index]!, result, dialect));
  }
  return steps.slice(results.length);
}

/** Sends writes in order, and stops at the first that fails. */
export async function sendBatch(
  runner: QueryRunner,
  dialect: Dialect,
  writes: readonly BatchedWrite[],
  isTransaction: boolean,
): Promise<BatchResult[]> {
  const results: BatchResult[] = [];
  const steps = stepsOf(writes, dialect, results);
  let traced: TracedBatch | undefined;
  try {
    for (let trip of tripsOf(steps, isTransaction)) {
      if (traced !== trip[0]!.query.traced) traced?.trace?.end();
      ({ traced } = trip[0]!.query);
      while (trip.length > 0) trip = await sendSome(runner, dialect, trip);
    }
  } finally {
    traced?.trace?.end();
  }
  return results;
}
