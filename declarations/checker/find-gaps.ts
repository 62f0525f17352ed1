// The names that lead nowhere, among all that a declaration is made from. The checker takes each for `any` and carries
// on, so its answer alone does not show them.
import { isBuiltin } from 'node:module';
import type * as TS from 'typescript';
import type { Gap } from '../declared-type';
import { isInPackage } from '../syntax/module-files';
import { compiler } from './compiler';
import { hasModifier, isPlatform, originOf, targetOf, textOf } from './nodes';
import type { Checked } from './program';

interface Mentions {
  readonly gaps: Gap[];
  readonly declarations: TS.Node[];
}

const UNDECLARED =
  'Nothing declares it. Import it or, if it is a global type, deploy the .d.ts file that declares it (tsc does not copy one to outDir).';

const NOT_DATA =
  "Of the types of 'beanbatis', a mapper can take or give only Page, PageRequest, RowBounds, ResultHandler, RawSql, " +
  'BatchResult and its unions of words. Declare a type of your own.';

function whyNotFound(specifier: string): string {
  const opening = `The import '${specifier}' cannot be found`;
  if (isBuiltin(specifier)) return `${opening}. Install @types/node where the application runs.`;
  if (specifier.startsWith('.')) return `${opening}. Correct it, or deploy the .d.ts file of that module.`;
  return (
    `${opening}, or has no types. If it is a package, install it where the application runs, not as a devDependency. ` +
    'If it is a "paths" alias, deploy tsconfig.json, or have the build rewrite it in the .d.ts files too.'
  );
}

/** The part of a node that names a type or a value. */
function referenceIn(node: TS.Node): TS.Node | undefined {
  const ts = compiler();
  if (ts.isTypeReferenceNode(node)) return ts.isConstTypeReference(node) ? undefined : node.typeName;
  if (ts.isTypeQueryNode(node)) return node.exprName;
  if (ts.isImportTypeNode(node)) return node.qualifier ?? node.argument;
  if (!ts.isExpressionWithTypeArguments(node)) return undefined;
  return ts.isIdentifier(node.expression) || ts.isPropertyAccessExpression(node.expression)
    ? node.expression
    : undefined;
}

/** Whether a part of a declaration has no bearing on the data that it declares. */
function isBeside(node: TS.Node): boolean {
  const ts = compiler();
  if (ts.isDecorator(node) || ts.isBlock(node) || ts.isMethodDeclaration(node) || ts.isMethodSignature(node)) {
    return true;
  }
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (!ts.isPropertyDeclaration(node) && !ts.isPropertySignature(node)) return false;
  return hasModifier(node, ts.ModifierFlags.Static) || (node.type !== undefined && ts.isFunctionTypeNode(node.type));
}

export class GapFinder {
  readonly #checked: Checked;
  readonly #mentions = new Map<TS.Node, Mentions>();

  constructor(checked: Checked) {
    this.#checked = checked;
  }

  gapsOf(roots: readonly TS.Node[]): Gap[] {
    const gaps: Gap[] = [];
    const reached = new Set(roots);
    for (const node of reached) {
      const mentions = this.#mentionsOf(node);
      gaps.push(...mentions.gaps);
      for (const declaration of mentions.declarations) reached.add(declaration);
    }
    return gaps;
  }

  #mentionsOf(root: TS.Node): Mentions {
    const known = this.#mentions.get(root);
    if (known) return known;
    const ts = compiler();
    const mentions: Mentions = { gaps: [], declarations: [] };
    const visit = (node: TS.Node): void => {
      if (node !== root && isBeside(node)) return;
      const reference = referenceIn(node);
      const isValue = ts.isIdentifier(node) && !ts.isPartOfTypeNode(node) && ts.isCallOrNewExpression(node.parent);
      const name = reference ?? (isValue ? node : undefined);
      const declarations = name && this.#declarationsOf(name);
      if (reference && !declarations) mentions.gaps.push(this.#gapAt(node, reference));
      mentions.declarations.push(...(declarations ?? []).filter((each) => this.#isFollowed(each)));
      ts.forEachChild(node, visit);
    };
    visit(root);
    this.#mentions.set(root, mentions);
    return mentions;
  }

  #isFollowed(node: TS.Node): boolean {
    const ts = compiler();
    if (ts.isSourceFile(node) || ts.isModuleDeclaration(node)) return false;
    return !isPlatform(node, this.#checked) && !isInPackage(node.getSourceFile().fileName);
  }

  /** None if the name leads nowhere. A member that a mapped type made has an empty list. */
  #declarationsOf(name: TS.Node): readonly TS.Node[] | undefined {
    const ts = compiler();
    const { checker } = this.#checked;
    const symbol = checker.getSymbolAtLocation(ts.isLiteralTypeNode(name) ? name.literal : name);
    const target = symbol && targetOf(symbol, this.#checked);
    if (!target || checker.isUnknownSymbol(target)) return undefined;
    const owner = ts.isQualifiedName(name) && ts.isTypeQueryNode(name.parent) ? this.#declarationsOf(name.left) : [];
    if (!target.declarations && target.flags & ts.SymbolFlags.TypeAlias) return undefined;
    return [...(target.declarations ?? []), ...(owner ?? [])];
  }

  #gapAt(node: TS.Node, reference: TS.Node): Gap {
    const ts = compiler();
    const specifier = ts.isImportTypeNode(node)
      ? (node.argument as TS.LiteralTypeNode).literal
      : this.#lastImportOf(reference.getFirstToken() ?? reference);
    const name = textOf(reference);
    const origin = originOf(node);
    if (!specifier || !ts.isStringLiteralLike(specifier)) return { name, origin, remedy: UNDECLARED };
    if (specifier.text === 'beanbatis') return { name, origin, remedy: NOT_DATA };
    const isFound = this.#checked.checker.getSymbolAtLocation(specifier) !== undefined;
    const remedy = isFound
      ? `The import '${specifier.text}' has no such type. Correct it, or generate and deploy what that module passes on.`
      : whyNotFound(specifier.text);
    return { name, origin, remedy };
  }

  /** The module at which a chain of imports and re-exports breaks off. */
  #lastImportOf(identifier: TS.Node): TS.Expression | undefined {
    const ts = compiler();
    const { checker } = this.#checked;
    const seen = new Set<TS.Symbol>();
    let specifier: TS.Expression | undefined;
    let symbol = checker.resolveName(identifier.getText(), identifier, ts.SymbolFlags.Alias, false);
    while (symbol && symbol.flags & ts.SymbolFlags.Alias && !seen.has(symbol)) {
      seen.add(symbol);
      const line = ts.findAncestor(symbol.declarations?.[0], (each) => 'moduleSpecifier' in each);
      specifier = (line as TS.ExportDeclaration | undefined)?.moduleSpecifier ?? specifier;
      symbol = checker.getImmediateAliasedSymbol(symbol);
    }
    return specifier;
  }
}
