import type { PooledDataSource } from '../../database/pooled-data-source';
import type { Query, QueryResult, QueryRunner } from '../../database/query';
import type { CacheTransaction } from '../cache/cache-transaction';
import type { Sendable, Statement } from '../statements/statement';
import type { BatchResult } from './batch';
import { type Finish, send } from './send';
import type { StatementQueue } from './statement-queue';

/** Where statements run, and what is remembered between them: one transaction's worth of a session. */
export interface Executor {
  readonly dataSource: PooledDataSource;
  /** A transaction, or the data source itself, where each statement commits on its own. */
  readonly runner: QueryRunner;
  /** Absent where calls have nothing to do with each other: outside a transaction and outside a session. */
  readonly session: SessionState | undefined;
  /** Present in a transaction. */
  readonly caches: CacheTransaction | undefined;
  /** Tells a transaction that the calling code is about to send a statement, or to hold it back. */
  noteStatement?(statement: Statement, query: Query): void;
  /** Runs a lazy property's select, when it is read, where it should run by then. */
  runLazy<T>(work: (executor: Executor) => Promise<T>): Promise<T>;
}

export interface SessionState {
  readonly queue: StatementQueue;
  /** The session cache. It is replaced rather than emptied, so that a select that overlapped a write fills the old one. */
  results: Map<string, unknown[]> | undefined;
}

export function execute<T = QueryResult>(
  { runner, session }: Executor,
  statement: Sendable,
  query: Query,
  finish?: Finish<QueryResult, T>,
): Promise<T> {
  if (!session || session.queue.isClear) return send(runner, statement, query, finish);
  return session.queue.inTurn(() => send(runner, statement, query, finish));
}

/** Sends the writes that are held back, and tells what they did. */
export async function flushStatements({ session }: Executor): Promise<BatchResult[]> {
  return session ? session.queue.inTurn((flushed) => flushed) : [];
}
