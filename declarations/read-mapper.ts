import type * as t from '@babel/types';
import type { Origin, Problem } from '../support';
import type { DeclaredType } from './declared-type';
import { type MethodReading, NOT_A_METHOD, OVERLOADED, readMethod } from './read-method';
import { type Declared, nodeOf } from './syntax/lexical-scope';
import { annotated, keyOf, pathOf } from './syntax/nodes';
import { type Entity, ownName, resolvePath } from './syntax/resolve-name';
import { type Doubted, relyOn, withDoubts } from './types/doubts';
import { readTypeArguments } from './types/named-types';
import { isMethod, isProperty, isStatic } from './types/object-shape';
import { readThrough } from './types/read-through';
import { contextOf } from './types/read-type';
import { type CallSignature, type Context, type Reading, readOrUnknown, UNKNOWN } from './types/reading';
import { signatureOf, withTypeArguments } from './types/signatures';

/** A class in a source or declaration file. */
export interface ClassSource {
  readonly entity: Declared;
  readonly node: t.ClassDeclaration;
}

export function asClass(entity: Entity | undefined): ClassSource | undefined {
  if (entity?.kind !== 'declared') return undefined;
  const node = nodeOf(entity, 'ClassDeclaration');
  return node && { entity, node };
}

/** The class that a class extends, if it has a base that can be followed. */
export function baseOf({ entity, node }: ClassSource): ClassSource | undefined {
  const path = node.superClass && pathOf(node.superClass);
  return path ? asClass(resolvePath(path, entity.scope)?.entity) : undefined;
}

interface Level extends ClassSource {
  readonly context: Doubted<Context>;
}

interface Lineage {
  readonly levels: readonly Level[];
  /** The `T` of our `BaseMapper<T>`, if that is where it ends. */
  readonly tableRow?: Doubted<DeclaredType>;
}

function readTableRow(given: Doubted<Reading[]>): Doubted<DeclaredType> {
  return withDoubts(() => {
    const [{ type } = UNKNOWN] = relyOn(given);
    readThrough([type]);
    return type;
  });
}

/** The class and its bases, each with the type arguments that its subclass gives it. */
export function readLineage(mapper: ClassSource, problems: Problem[] = []): Lineage {
  const levels: Level[] = [];
  let given = withDoubts((): Reading[] => []);
  let current: ClassSource | undefined = mapper;
  while (current && !levels.some((level) => level.node === current?.node)) {
    const { entity, node }: ClassSource = current;
    const context = withDoubts(() => withTypeArguments(node.typeParameters, relyOn(given), contextOf(entity.scope)));
    levels.push({ entity, node, context });
    if (!node.superClass) break;
    given = withDoubts(() => readTypeArguments(node.superTypeParameters, relyOn(context)));
    const base = resolvePath(pathOf(node.superClass) ?? [], entity.scope)?.entity;
    if (ownName(base) === 'BaseMapper') return { levels, tableRow: readTableRow(given) };
    current = asClass(base);
    if (!current) {
      const message =
        `${entity.name} extends ${entity.scope.textOf(node.superClass)}, which cannot be followed to a class declaration, ` +
        'so the methods that it inherits are unknown. Extend a class from a .ts file, or one that has a .d.ts.';
      problems.push({ ...entity.scope.originOf(node.superClass), message });
    }
  }
  return { levels };
}

type Member = t.ClassMethod | t.TSDeclareMethod | t.ClassProperty | t.ClassAccessorProperty;

function membersByName(node: t.ClassDeclaration): Map<string, Member[]> {
  const members = new Map<string, Member[]>();
  for (const member of node.body.body) {
    if (!(isMethod(member) || isProperty(member)) || isStatic(member)) continue;
    const name = keyOf(member);
    if (name !== undefined) members.set(name, [...(members.get(name) ?? []), member]);
  }
  return members;
}

function signaturesOf(member: Member, context: Context): readonly CallSignature[] {
  if (isMethod(member)) return member.kind === 'get' || member.kind === 'set' ? [] : [signatureOf(member, context)];
  const { form } = readOrUnknown(annotated(member.typeAnnotation), context);
  return form?.kind === 'function' ? form.signatures : [];
}

function readMember(members: readonly Member[], context: Context): MethodReading {
  const [signature, overload] = members.flatMap((member) => signaturesOf(member, context));
  if (overload) return OVERLOADED;
  const method = signature ? readMethod(signature) : NOT_A_METHOD;
  if (typeof method !== 'string') readThrough([method.row, ...method.parameters.map(({ type }) => type)]);
  return method;
}

interface MemberDraft {
  readonly origin: Origin;
  readonly name: string;
  readonly declaredIn: string;
  readonly method: Doubted<MethodReading>;
}

/** What the reader makes of a mapper on its own. */
export interface MapperDraft {
  readonly source: ClassSource;
  readonly lineage: readonly ClassSource[];
  readonly problems: readonly Problem[];
  readonly members: readonly MemberDraft[];
  readonly tableRow?: Doubted<DeclaredType>;
}

/** Reads the abstract members of a class and of its bases. */
export function draftMapper(source: ClassSource): MapperDraft {
  const problems: Problem[] = [];
  const members: MemberDraft[] = [];
  const { levels: lineage, tableRow } = readLineage(source, problems);
  const seen = new Set<string>();
  for (const { entity, node, context } of lineage) {
    for (const [name, nodes] of membersByName(node)) {
      const last = nodes.at(-1);
      const isOverridden = seen.has(name);
      seen.add(name);
      if (isOverridden || !last?.abstract) continue;
      const method = withDoubts(() => readMember(nodes, relyOn(context)));
      members.push({ origin: entity.scope.originOf(last.key), name, declaredIn: entity.name, method });
    }
  }
  return { source, lineage, problems, members, tableRow };
}
