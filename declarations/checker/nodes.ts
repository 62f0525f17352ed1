import { normalize } from 'node:path';
import type * as TS from 'typescript';
import type { Origin } from '../../support';
import { compiler } from './compiler';
import { KNOWN_FILE } from './known-modules';
import type { Checked } from './program';

export function originOf(node: TS.Node): Origin {
  const source = node.getSourceFile();
  return { file: normalize(source.fileName), line: source.getLineAndCharacterOfPosition(node.getStart()).line + 1 };
}

export const textOf = (node: TS.Node): string => node.getText().replace(/\s+/g, ' ');

export function hasModifier(node: TS.Declaration, flags: TS.ModifierFlags): boolean {
  return (compiler().getCombinedModifierFlags(node) & flags) !== 0;
}

/** The type after the colon of a property, a parameter or a signature. */
export function annotationOf(node: TS.Node | undefined): TS.TypeNode | undefined {
  return (node as TS.HasType | undefined)?.type;
}

export function initialValueOf(node: TS.Node | undefined): TS.Expression | undefined {
  const ts = compiler();
  return node && (ts.isPropertyDeclaration(node) || ts.isParameter(node)) ? node.initializer : undefined;
}

/** What a symbol stands for, at the end of its imports and exports. */
export function targetOf(symbol: TS.Symbol, { checker }: Checked): TS.Symbol {
  return symbol.flags & compiler().SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Whether JavaScript, Node or beanbatis declares it. */
export function isPlatform(node: TS.Node, { program }: Checked): boolean {
  const source = node.getSourceFile();
  const { fileName } = source;
  return program.isSourceFileDefaultLibrary(source) || fileName === KNOWN_FILE || fileName.includes('/@types/node/');
}

/** Whether the checker gave up, which it shows as an `any` of another name. */
export function isErrorType(type: TS.Type): boolean {
  return ['error', 'unresolved'].includes((type as { intrinsicName?: string }).intrinsicName ?? '');
}
