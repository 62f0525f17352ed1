import { type FileUrl, parseUrl } from './parse-url';

export function isInMemory({ file, parameters }: FileUrl): boolean {
  return file === ':memory:' || parameters.text('mode')?.toLowerCase() === 'memory';
}

export const isSqlite = (url: string): boolean => /^(?:jdbc:)?sqlite:/i.test(url.trim());

/** Each data source on such a URL has a database of its own. */
export function namesMemory(url: string): boolean {
  // To parse the URL of a server would give its warnings once more.
  return isSqlite(url) && isInMemory(parseUrl(url) as FileUrl);
}
