import type { Dialect } from '../dialect';

/** A name as the database takes it, whatever it holds. With no dialect, it is in the standard's quotes. */
export function quoteName(name: string, dialect?: Dialect['name']): string {
  const quote = dialect === 'mysql' ? '`' : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}
