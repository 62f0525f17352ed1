// The build copies the grammar into dist/java, since its package would bring an install script to our users.
import { join } from 'node:path';
import type { Node, Parser } from 'web-tree-sitter';

export async function loadParser(): Promise<Parser> {
  const { Language, Parser } = require('web-tree-sitter') as typeof import('web-tree-sitter');
  await Parser.init();
  const grammar = await Language.load(join(__dirname, '../java/tree-sitter-java.wasm'));
  return new Parser().setLanguage(grammar);
}

/** A node's parts, without punctuation and comments. */
export function partsOf(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter(({ type }) => !type.endsWith('_comment')) ?? [];
}

export function partOf(node: Node, type: string): Node | undefined {
  return node.namedChildren.find((part) => part.type === type);
}

/** A name that may be spread over lines. */
export const dottedName = (node: Node | null | undefined): string => node?.text.replace(/\s+/g, '') ?? '';
