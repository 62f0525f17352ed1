import { ConfigurationError, messageOf } from '../support/errors';

/** Explains why an optional peer dependency did not load. The `require` stays in a `try` of its own, for bundlers. */
export function missingPeerError(name: string, database: string, cause: unknown): ConfigurationError {
  const reason = messageOf(cause).split('\n')[0];
  const message = `${database} needs the package ${name}, which did not load (${reason}). Run: npm install ${name}`;
  return new ConfigurationError(message, { cause });
}
