import { ConfigurationError } from '../../support';

const EXAMPLES = 'jdbc:mysql://host:3306/shop, postgres://host/shop, sqlite:./shop.db or sqlite::memory:';

// No message about a URL quotes it, since it may hold a password.
export function invalid(problem: string): ConfigurationError {
  return new ConfigurationError(`The database URL ${problem}. It should look like ${EXAMPLES}`);
}

/** People paste passwords without escaping them, so a `%` that starts no escape stands for itself. */
export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
