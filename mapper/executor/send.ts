import type { Query, QueryResult, QueryRunner, ResultSet } from '../../database/query';
import { BeanbatisError } from '../../support';
import type { Sendable } from '../statements/statement';

/**
 * A driver's error is made in a socket's callback. Here V8 can see the chain of awaits that leads to the caller,
 * so the stack is taken now, and calls that succeed pay nothing for it.
 */
function rethrowWithCaller(error: unknown): never {
  if (error instanceof BeanbatisError) Error.captureStackTrace(error, rethrowWithCaller);
  throw error;
}

/** Turns what one step gives into what its caller wants. Passing it down saves a promise at each step. */
export type Finish<A, B> = (value: A) => B;

export function send<T = QueryResult>(
  runner: QueryRunner,
  { log }: Sendable,
  query: Query,
  finish?: Finish<QueryResult, T>,
): Promise<T> {
  const sent = log.isWatched ? log.execute(runner, query) : runner.execute(query);
  return sent.then(finish, rethrowWithCaller);
}

export async function* sendStreaming(runner: QueryRunner, { log }: Sendable, query: Query): AsyncGenerator<ResultSet> {
  let settle: { resolve(rows: number): void; reject(error: unknown): void } | undefined;
  const counted = (): Promise<number> =>
    new Promise((resolve, reject) => {
      settle = { resolve, reject };
    });
  const watching = log.isWatched ? log.watch(query, counted) : undefined;
  let count = 0;
  try {
    for await (const chunk of runner.stream(query)) {
      count += chunk.rows.length;
      yield chunk;
    }
  } catch (error) {
    settle?.reject(error);
    rethrowWithCaller(error);
  } finally {
    settle?.resolve(count);
    await watching;
  }
}
