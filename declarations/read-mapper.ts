import type * as t from '@babel/types';
import type { Problem } from '../support';
import type { DeclaredType, MapperDeclaration, MethodDeclaration } from './declared-type';
import { readMethod } from './read-method';
import { type Declared, nodeOf } from './syntax/lexical-scope';
import { annotated, keyOf, pathOf } from './syntax/nodes';
import { type Entity, ownName, resolvePath } from './syntax/resolve-name';
import { readTypeArguments } from './types/named-types';
import { isMethod, isProperty, isStatic } from './types/object-shape';
import { contextOf } from './types/read-type';
import { type CallSignature, type Context, type Reading, readOrUnknown } from './types/reading';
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

/** A mapper's declaration, without the methods that have problems. */
interface MapperReading {
  readonly declaration: MapperDeclaration;
  readonly problems: readonly Problem[];
  /** The class and its bases, nearest first. */
  readonly lineage: readonly ClassSource[];
}

interface Level extends ClassSource {
  readonly context: Context;
}

/** The class and its bases, each with the type arguments that its subclass gives it. */
function readLineage(mapper: ClassSource, problems: Problem[]): { levels: Level[]; tableRow?: DeclaredType } {
  const levels: Level[] = [];
  let given: Reading[] = [];
  let current: ClassSource | undefined = mapper;
  while (current && !levels.some((level) => level.node === current?.node)) {
    const { entity, node }: ClassSource = current;
    const context = withTypeArguments(node.typeParameters, given, contextOf(entity.scope));
    levels.push({ entity, node, context });
    if (!node.superClass) break;
    given = readTypeArguments(node.superTypeParameters, context);
    const base = resolvePath(pathOf(node.superClass) ?? [], entity.scope)?.entity;
    if (ownName(base) === 'BaseMapper') return { levels, tableRow: given[0]?.type ?? { kind: 'unknown' } };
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

function readMember(members: readonly Member[], context: Context): ReturnType<typeof readMethod> {
  const [signature, overload] = members.flatMap((member) => signaturesOf(member, context));
  if (overload) return 'is overloaded, but one name has one statement. Give each form its own name.';
  if (signature) return readMethod(signature);
  return 'is abstract but not a method, so no statement can implement it. Give it a function type, or a value.';
}

/** Reads the abstract members of a class and of its bases. */
export function readMapper(mapper: ClassSource): MapperReading {
  const problems: Problem[] = [];
  const methods: MethodDeclaration[] = [];
  const { levels: lineage, tableRow } = readLineage(mapper, problems);
  const seen = new Set<string>();
  for (const { entity, node, context } of lineage) {
    for (const [name, members] of membersByName(node)) {
      const last = members.at(-1);
      const isOverridden = seen.has(name);
      seen.add(name);
      if (isOverridden || !last?.abstract) continue;
      const origin = entity.scope.originOf(last.key);
      const method = readMember(members, context);
      if (typeof method !== 'string') methods.push({ origin, name, declaredIn: entity.name, ...method });
      else problems.push({ ...origin, message: `${mapper.entity.name}.${name} ${method}` });
    }
  }
  const { entity, node } = mapper;
  const bases = lineage.slice(1).map((base) => base.entity.name);
  const origin = entity.scope.originOf(node.id ?? node);
  return { declaration: { origin, name: entity.name, bases, methods, tableRow }, problems, lineage };
}
