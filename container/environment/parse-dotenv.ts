import type { Property } from './property-source';

/** The variables of a .env file. As in dotenv, `${` has no meaning there. */
export function parseDotenv(text: string, file: string): Property[][] {
  const { parse } = require('dotenv') as typeof import('dotenv');
  // The parser tells no lines, so for messages the last one that opens with the name stands in.
  const names = text.split('\n').map((line) => /^\s*(?:export\s+)?([\w.-]+)\s*[=:]/.exec(line)?.[1]);
  const originOf = (name: string): string => (names.includes(name) ? `${file}:${names.lastIndexOf(name) + 1}` : file);
  return [
    Object.entries(parse(text)).map(([name, value]) => ({ name, text: value, origin: originOf(name), literal: true })),
  ];
}
