import {
  CannotGetConnectionError,
  CommitOutcomeUnknownError,
  DataAccessResourceFailureError,
  QueryTimeoutError,
} from '../../database/errors';
import type { CacheRegion, WriteOutcome } from './cache-region';

const UNANSWERED = [DataAccessResourceFailureError, QueryTimeoutError, CommitOutcomeUnknownError];

/** A write that failed may have taken effect in part, and one that got no answer may still be running. */
export function outcomeOfFailure(error: unknown): WriteOutcome {
  if (error instanceof CannotGetConnectionError) return 'done';
  return UNANSWERED.some((type) => error instanceof type) ? 'inDoubt' : 'done';
}

/** Runs writes that commit by themselves, and clears the caches that they make stale. */
export async function clearingAfter<T>(regions: readonly CacheRegion[], write: () => Promise<T>): Promise<T> {
  const ends = regions.map((region) => region.beginWrite());
  let outcome: WriteOutcome = 'done';
  try {
    return await write();
  } catch (error) {
    outcome = outcomeOfFailure(error);
    throw error;
  } finally {
    await Promise.all(ends.map((end) => end(outcome)));
  }
}
