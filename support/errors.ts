/**
 * The base of every error that beanbatis throws. `code` is stable across releases.
 *
 * Subclasses spell `name` out, because a minifier renames classes.
 */
export abstract class BeanbatisError extends Error {
  abstract override readonly name: string;
  abstract readonly code: string;
}

/** A setting, a config file or an argument has a value that cannot be used. */
export class ConfigurationError extends BeanbatisError {
  readonly name: string = 'ConfigurationError';
  readonly code: string = 'CONFIGURATION';
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  // Not `instanceof Error`: under Jest, Node's own errors come from another realm.
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}
