// Several statements, sent without waiting for an answer in between. The server runs each as it would alone.
import { ConcurrencyFailureError, DataAccessError, DataAccessResourceFailureError, QueryTimeoutError } from './errors';
import type { Query, QueryResult, ResultSet } from './query';

/** Runs of one select. */
export interface Pipeline {
  /** They have one text, and change nothing. */
  readonly runs: readonly Query[];
  /** The driver puts each run's rows in its place. It leaves out those that failed, or that it cannot send this way. */
  readonly answers: (ResultSet | undefined)[];
  /** Called whenever the server has finished a run. */
  readonly onProgress: () => void;
}

/** Inserts, updates and deletes of one transaction, in order. */
export interface Batch {
  readonly writes: readonly Query[];
  /** The driver adds the result of each write that has succeeded. */
  readonly results: QueryResult[];
  /** Called whenever the server has finished a write. */
  readonly onProgress: () => void;
}

const OF_THE_MOMENT = [ConcurrencyFailureError, DataAccessResourceFailureError, QueryTimeoutError];

/** Whether an error lies in a run's text or values, so that the run will fail in the same way when it is sent alone. */
export function isRepeatable(error: unknown): boolean {
  return error instanceof DataAccessError && !OF_THE_MOMENT.some((type) => error instanceof type);
}
