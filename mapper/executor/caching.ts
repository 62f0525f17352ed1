// How a statement uses its namespace's cache.
import { types } from 'node:util';
import { dateKey } from '../../database/microseconds';
import { type Query, type QueryResult, TypedValue } from '../../database/query';
import { countWrite } from '../../database/write-count';
import { digest } from '../../support';
import type { CacheRegion } from '../cache/cache-region';
import { clearingAfter } from '../cache/clearing';
import { restoreSnapshot, type Snapshot, SNAPSHOT_FORMAT, takeSnapshot } from '../cache/snapshot';
import type { RowBounds } from '../paging';
import type { ResultPlan } from '../results/result-plan';
import type { Statement } from '../statements/statement';
import { execute, type Executor } from './executor';

function valueKey(value: unknown): string {
  if (typeof value === 'bigint' || typeof value === 'number') return `${typeof value} ${value}`;
  if (types.isDate(value)) return `date ${dateKey(value)}`;
  if (types.isUint8Array(value)) return `bytes ${Buffer.from(value).toString('hex')}`;
  if (value instanceof TypedValue) return `${value.type} ${valueKey(value.value)}`;
  return Array.isArray(value) ? `[${value.map(valueKey).join()}]` : JSON.stringify(value);
}

/** Equal for queries that must give equal rows. */
function queryKey({ sql, values }: Query): string {
  return `${valueKey(values)} ${sql}`;
}

/** Equal for selects that must give equal results. A long key is slow to look up, so the usual text is left out. */
export function resultKey(plan: ResultPlan, { sql, values }: Query, rowBounds?: RowBounds): string {
  plan.firstText ??= sql;
  let key = mappingKey(plan, rowBounds);
  for (const value of values) key += `,${typeof value === 'number' ? value : valueKey(value)}`;
  return sql === plan.firstText ? key : `${key}\n${sql}`;
}

/** Equal where equal rows give equal results. */
export function mappingKey({ id }: ResultPlan, rowBounds: RowBounds | undefined): string {
  return rowBounds ? `${id} ${rowBounds.offset} ${rowBounds.limit}` : String(id);
}

/** Rows, and the cache entry that they came from or went to. */
export interface CachedRows extends QueryResult {
  readonly snapshot?: Snapshot;
}

/** A select that locks is sent for its lock, and what it reads is about to be written back. */
const LOCKS = /\bfor\s+(update|share|no\s+key|key\s+share)\b|\block\s+in\s+share\b/i;

export async function readThroughCache(
  executor: Executor,
  statement: Statement,
  query: Query,
  region: CacheRegion,
): Promise<CachedRows> {
  const { dataSource, caches, session } = executor;
  const bypasses = caches?.hasWritten(region) || session?.queue.isClear === false || LOCKS.test(query.sql);
  if (bypasses) return execute(executor, statement, query);

  const question = `${dataSource.name} ${dataSource.viewpoint}\n${queryKey(query)}`;
  const key = `${SNAPSHOT_FORMAT}:${statement.id}:${digest(question)}`;
  const cached = await region.get(key);
  if (cached) return { ...restoreSnapshot(cached, dataSource.dialect.timeZone), snapshot: cached };

  const readAt = performance.now();
  const result = await execute(executor, statement, query);
  const snapshot = takeSnapshot(result);
  if (caches) caches.noteRead(region, key, snapshot);
  else await region.publish(key, snapshot, readAt);
  return { ...result, snapshot };
}

/** Runs a statement that changes data, and makes stale what it should. */
export function writeThroughCache<T>(
  { session, caches }: Executor,
  statement: Statement,
  write: () => Promise<T>,
): Promise<T> {
  countWrite();
  if (session) session.results = undefined;
  const region = statement.flushesCache;
  if (region) caches?.noteWrite(region);
  return region && !caches ? clearingAfter([region], write) : write();
}

const sharedResults = new WeakMap<Snapshot, Map<string, unknown[]>>();

/** The objects that all readers of a `readOnly` cache entry are given, by the way in which they were mapped. */
export function sharedResultsOf(snapshot: Snapshot): Map<string, unknown[]> {
  if (!sharedResults.has(snapshot)) sharedResults.set(snapshot, new Map());
  return sharedResults.get(snapshot)!;
}
