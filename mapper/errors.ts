import { ConcurrencyFailureError } from '../database/errors';
import { BeanbatisError, located, type Origin } from '../support';

/** The statement that a message is about. */
export interface Subject {
  readonly id: string;
  readonly origin: Origin;
}

export function about({ id, origin }: Subject, predicate: string): string {
  return located(origin, `${id} ${predicate}`);
}

/** A call does not fit its statement: an unknown id, a missing parameter, a failing expression, an unsafe `${}`. */
export class BindingError extends BeanbatisError {
  readonly name: string = 'BindingError';
  readonly code: string = 'BINDING';
}

/** A row cannot become the declared result, such as an integer too large for a `number` field. */
export class ResultMapError extends BeanbatisError {
  readonly name: string = 'ResultMapError';
  readonly code: string = 'RESULT_MAP';
}

/** A call that returns one row found several. */
export class TooManyResultsError extends BeanbatisError {
  readonly name: string = 'TooManyResultsError';
  readonly code: string = 'TOO_MANY_RESULTS';
}

/** A method whose return type allows neither `null` nor `undefined` found no row. */
export class EmptyResultError extends BeanbatisError {
  readonly name: string = 'EmptyResultError';
  readonly code: string = 'EMPTY_RESULT';
}

/** A session cannot do what was asked: it is closed, say, or a generated key cannot be known. */
export class ExecutorError extends BeanbatisError {
  readonly name: string = 'ExecutorError';
  readonly code: string = 'EXECUTOR';
}

/** `updateById` found no row with the version that it was given: someone else has changed or deleted it. */
export class OptimisticLockingFailureError extends ConcurrencyFailureError {
  override readonly name: string = 'OptimisticLockingFailureError';
  override readonly code: string = 'OPTIMISTIC_LOCKING_FAILURE';
}
