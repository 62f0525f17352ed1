// Finds the `import type` that kept a constructor, a method or a field from naming a class at run time.
import type * as t from '@babel/types';
import { BuilderError, displayPath } from '../support';
import type { LexicalScope } from './syntax/lexical-scope';
import { isTypeScript } from './syntax/module-files';
import { forEachChild, nameOf } from './syntax/nodes';
import { declarationFileOf, openCompiledSource, openImport, openModule } from './syntax/open-module';

/** A field, or with an `index` a parameter. With no `member` it is the constructor's. */
interface Place {
  readonly className: string;
  readonly member: string | symbol | undefined;
  readonly index?: number | undefined;
}

export interface TypeOnlyImport {
  /** As the file that imports it writes it. */
  readonly name: string;
  /** The import as it is written, and where. */
  readonly text: string;
  readonly file: string;
  readonly line: number | undefined;
}

function classesNamed(name: string, node: t.Node, found: t.Class[] = []): t.Class[] {
  if ((node.type === 'ClassDeclaration' || node.type === 'ClassExpression') && node.id?.name === name) found.push(node);
  forEachChild(node, (child) => void classesNamed(name, child, found));
  return found;
}

function declarationAt({ body }: t.Class, { member = 'constructor', index }: Place): t.Node | undefined {
  const node = body.body.findLast((each) => 'key' in each && nameOf(each.key) === member);
  if (!node || !('params' in node)) return node;
  // A setter is injected as a field is.
  const parameter = node.params[index ?? 0];
  const inner = parameter?.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  return inner?.type === 'AssignmentPattern' ? inner.left : inner;
}

/** The name of the one type that is written, which may be nullable. */
function referenceIn(node: t.Node | null | undefined): t.TSEntityName | undefined {
  if (node?.type === 'TSTypeReference') return node.typeName;
  if (node && 'typeAnnotation' in node) return referenceIn(node.typeAnnotation);
  if (node?.type !== 'TSUnionType') return undefined;
  const types = node.types.filter(({ type }) => type !== 'TSNullKeyword' && type !== 'TSUndefinedKeyword');
  return types.length === 1 ? referenceIn(types[0]) : undefined;
}

/** For an interface or an alias, `import type` is right. What a package or a barrel exports gets the benefit of the doubt. */
function isOnlyAType(name: string, scope: LexicalScope): boolean {
  const imported = scope.lookUp(name);
  if (imported?.kind !== 'imported') return false;
  const module = openImport(imported.specifier, scope);
  const local = module?.exports.get(imported.name);
  const declared = typeof local === 'string' ? module?.lookUp(local) : undefined;
  return declared?.kind === 'declared' && !declared.nodes.some(({ type }) => type === 'ClassDeclaration');
}

function findIn(scope: LexicalScope, place: Place): TypeOnlyImport | undefined {
  const [type, namesake] = classesNamed(place.className, scope.node);
  const reference = type && !namesake ? referenceIn(declarationAt(type, place)) : undefined;
  if (!reference) return undefined;
  const name = scope.textOf(reference);
  const local = name.split('.')[0]!;
  const declaration = scope.node.body.find(
    (node) =>
      node.type === 'ImportDeclaration' &&
      node.specifiers.some(
        (each) =>
          each.local.name === local &&
          (node.importKind === 'type' || (each.type === 'ImportSpecifier' && each.importKind === 'type')),
      ),
  );
  if (!declaration || isOnlyAType(local, scope)) return undefined;
  const { file, line } = scope.originOf(declaration);
  return { name, text: scope.textOf(declaration).replace(/;$/, ''), file: displayPath(file), line };
}

/** Undefined where the type is imported otherwise, and where neither the source of `loaded` nor its .d.ts tells. */
export function findTypeOnlyImport(loaded: string, place: Place): TypeOnlyImport | undefined {
  try {
    const source = isTypeScript(loaded) ? undefined : openCompiledSource(loaded);
    const declarations = declarationFileOf(loaded);
    const scope = source ?? (declarations === undefined ? undefined : openModule(declarations));
    return scope && findIn(scope, place);
  } catch (error) {
    // This only sharpens another error, which a source that does not parse must not hide.
    if (error instanceof BuilderError) return undefined;
    throw error;
  }
}
