import { ConfigurationError } from '../../support';
import type { Property } from './property-source';

/** The documents of a .properties file, which `#---` separates. */
export function parseProperties(text: string, file: string): Property[][] {
  const { Properties } = require('properties-file/parser') as typeof import('properties-file/parser');
  const badEscape = text.split('\n').findIndex((line) => /^(?!\s*[#!]).*(?<!\\)(\\\\)*\\u(?![\da-fA-F]{4})/.test(line));
  if (badEscape >= 0) {
    throw new ConfigurationError(`${file}:${badEscape + 1}  \\u needs four hex digits. For a backslash, write two.`);
  }

  const documents: Property[][] = [[]];
  for (const node of new Properties(text).nodes) {
    if (node.type === 'comment' && /^[#!]---\s*$/.test(node.rawLine)) documents.push([]);
    if (node.type === 'property') {
      documents.at(-1)?.push({ name: node.key, text: node.value, origin: `${file}:${node.startingLineNumber}` });
    }
  }
  return documents;
}
