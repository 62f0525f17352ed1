import { BeanbatisError } from '../../support/errors';

/**
 * A mistake in an expression or a `#{}`, from code that does not know where it stands. The statement reports it with
 * its place. The message names types and never values, since a value may be a password.
 */
export class ExpressionError extends BeanbatisError {
  readonly name: string = 'ExpressionError';
  readonly code: string = 'EXPRESSION';
}
