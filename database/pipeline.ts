// Several runs of one select, sent without waiting for an answer in between. The server runs each as it would alone.
import type { BeanbatisError } from '../support';
import { ConcurrencyFailureError, DataAccessError, DataAccessResourceFailureError, QueryTimeoutError } from './errors';
import type { Query, ResultSet } from './query';

export interface Pipeline {
  /** They have one text, and change nothing. */
  readonly runs: readonly Query[];
  /** The driver puts each run's rows in its place. It leaves out those that failed, or that it cannot send this way. */
  readonly answers: (ResultSet | undefined)[];
  /** Called whenever the server has finished a run. */
  readonly onProgress: () => void;
}

const OF_THE_MOMENT = [ConcurrencyFailureError, DataAccessResourceFailureError, QueryTimeoutError];

/** Whether an error lies in a run's text or values, so that the run will fail in the same way when it is sent alone. */
export function isRepeatable(error: unknown): error is BeanbatisError {
  return error instanceof DataAccessError && !OF_THE_MOMENT.some((type) => error instanceof type);
}
