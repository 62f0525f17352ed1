import type * as t from '@babel/types';
import type { Origin } from '../../support';
import type { ModuleFile } from './module-files';
import { forEachChild, nameOf } from './nodes';

interface Source extends ModuleFile {
  readonly text: string;
}

type Declaration =
  | t.ClassDeclaration
  | t.TSInterfaceDeclaration
  | t.TSTypeAliasDeclaration
  | t.TSEnumDeclaration
  | t.TSModuleDeclaration
  | t.VariableDeclarator;

/** All that one scope declares under one name: an interface may come in parts, and a constant may share a type's name. */
export interface Declared {
  readonly kind: 'declared';
  readonly name: string;
  readonly scope: LexicalScope;
  readonly nodes: Declaration[];
}

/** An export of another module; `*` names the module itself. */
export interface Imported {
  readonly kind: 'imported';
  readonly specifier: string;
  readonly name: string;
}

const imported = (specifier: string, name = '*'): Imported => ({ kind: 'imported', specifier, name });

/** The module that `require('x')` names. */
function requiredBy(node: t.Node | null | undefined): string | undefined {
  if (node?.type !== 'CallExpression' || nameOf(node.callee) !== 'require') return undefined;
  return node.arguments[0]?.type === 'StringLiteral' ? node.arguments[0].value : undefined;
}

/** The interfaces to which a `declare module` adds, in any file that has been read. */
export const augmentedNames = new Set<string>();

function noteAugmentations({ id, body }: t.TSModuleDeclaration): void {
  if (id.type !== 'StringLiteral' || body?.type !== 'TSModuleBlock') return;
  for (const statement of body.body) {
    const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (node?.type === 'TSInterfaceDeclaration') augmentedNames.add(node.id.name);
  }
}

/** The names of a file, a namespace or a block. */
export class LexicalScope {
  readonly locals = new Map<string, Declared | Imported>();
  /** Each export is a local name, or comes straight from another module. */
  readonly exports = new Map<string, string | Imported>();
  /** The modules of `export * from`. */
  readonly reexported: string[] = [];
  #children: LexicalScope[] | undefined;

  constructor(
    readonly source: Source,
    readonly node: t.Program | t.TSModuleBlock | t.BlockStatement,
    readonly parent?: LexicalScope,
  ) {
    for (const statement of node.body) this.#read(statement);
  }

  /** The blocks directly inside this one. Only classes in functions and namespaces need them. */
  get children(): readonly LexicalScope[] {
    if (this.#children) return this.#children;
    const children: LexicalScope[] = [];
    const visit = (node: t.Node): void => {
      if (node.type !== 'BlockStatement' && node.type !== 'TSModuleBlock') forEachChild(node, visit);
      else children.push(new LexicalScope(this.source, node, this));
    };
    forEachChild(this.node, visit);
    this.#children = children;
    return children;
  }

  /** This scope and all inside it. */
  *all(): Generator<LexicalScope> {
    yield this;
    for (const child of this.children) yield* child.all();
  }

  lookUp(name: string): Declared | Imported | undefined {
    return this.locals.get(name) ?? this.parent?.lookUp(name);
  }

  originOf(node: t.Node): Origin {
    return { file: this.source.file, line: node.loc?.start.line };
  }

  textOf(node: t.Node): string {
    return this.source.text.slice(node.start ?? 0, node.end ?? 0).replace(/\s+/g, ' ');
  }

  /** The name under which the file exports one of its own. */
  exportNameOf(local: string): string | undefined {
    if (this.parent) return undefined;
    if (this.exports.get(local) === local) return local;
    return [...this.exports].find(([, target]) => target === local)?.[0];
  }

  #read(node: t.Statement): void {
    if (node.type === 'ImportDeclaration') this.#readImport(node);
    else if (node.type === 'ExportNamedDeclaration') this.#readExport(node);
    else if (node.type === 'ExportAllDeclaration') this.reexported.push(node.source.value);
    else if (node.type === 'ExportDefaultDeclaration') this.#readDefault(node.declaration);
    else if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
      this.locals.set(node.id.name, imported(node.moduleReference.expression.value));
    } else this.#declare(node);
  }

  #readImport({ specifiers, source }: t.ImportDeclaration): void {
    for (const specifier of specifiers) {
      const whole = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
      const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : whole;
      this.locals.set(specifier.local.name, imported(source.value, name));
    }
  }

  #readExport({ declaration, specifiers, source }: t.ExportNamedDeclaration): void {
    for (const name of declaration ? this.#declare(declaration) : []) this.exports.set(name, name);
    for (const specifier of specifiers) {
      const local = (specifier.type === 'ExportSpecifier' ? nameOf(specifier.local) : undefined) ?? '*';
      this.exports.set(nameOf(specifier.exported) ?? local, source ? imported(source.value, local) : local);
    }
  }

  #readDefault(node: t.Node): void {
    const name = node.type === 'Identifier' ? node.name : this.#declare(node)[0];
    if (name !== undefined) this.exports.set('default', name);
  }

  /** Records what a statement declares, and returns the names. */
  #declare(node: t.Node): string[] {
    if (node.type === 'TSModuleDeclaration') noteAugmentations(node);
    switch (node.type) {
      case 'VariableDeclaration':
        return node.kind === 'const' ? node.declarations.flatMap((constant) => this.#declareConstant(constant)) : [];
      case 'ClassDeclaration':
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration':
        return [this.#add((node.id && nameOf(node.id)) ?? 'default', node)];
      default:
        return [];
    }
  }

  #declareConstant(node: t.VariableDeclarator): string[] {
    const { id, init } = node;
    const specifier = requiredBy(init);
    if (specifier === undefined) return id.type === 'Identifier' ? [this.#add(id.name, node)] : [];
    if (id.type === 'Identifier') this.locals.set(id.name, imported(specifier));
    for (const property of id.type === 'ObjectPattern' ? id.properties : []) {
      if (property.type !== 'ObjectProperty' || property.value.type !== 'Identifier') continue;
      this.locals.set(property.value.name, imported(specifier, nameOf(property.key)));
    }
    return [];
  }

  #add(name: string, node: Declaration): string {
    const known = this.locals.get(name);
    if (known?.kind === 'declared') known.nodes.push(node);
    else this.locals.set(name, { kind: 'declared', name, scope: this, nodes: [node] });
    return name;
  }
}

/** The first of a name's declarations that is of one kind. */
export function nodeOf<K extends Declaration['type']>(
  { nodes }: Declared,
  type: K,
): Extract<Declaration, { type: K }> | undefined {
  return nodes.find((node): node is Extract<Declaration, { type: K }> => node.type === type);
}
