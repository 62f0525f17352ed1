import { BeanbatisError } from '../support/errors';

/**
 * Takes a result or one of our errors. Below the public methods this layer runs on callbacks: under
 * AsyncLocalStorage, each promise is a measurable share of a small query.
 */
export type Done<T = undefined> = (outcome: T | BeanbatisError) => void;

export function failed(outcome: unknown): outcome is BeanbatisError {
  return outcome instanceof BeanbatisError;
}

export function promised<T = undefined>(start: (done: Done<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    start((outcome) => (failed(outcome) ? reject(outcome) : resolve(outcome)));
  });
}

/** The reverse of `promised`, for a promise that rejects only with our errors. */
export function report<T>(promise: Promise<T>, done: Done<T>): void {
  promise.then(done, done);
}
