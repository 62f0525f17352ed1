// The fields of classes, interfaces and object literal types.
import type * as t from '@babel/types';
import type { DeclaredClass, DeclaredParameter, DeclaredType } from '../declared-type';
import { augmentedNames, type Declared, nodeOf } from '../syntax/lexical-scope';
import { isDeclarationFile } from '../syntax/module-files';
import { annotated, keyOf } from '../syntax/nodes';
import { staticValue } from '../syntax/static-value';
import { mergedShape, notAllKeys } from './combine';
import { doubt } from './doubts';
import { type Context, readField, type ReadField, readOrUnknown, type Shape, STRIPPED } from './reading';
import { constructorParameter, readParameters, signatureOf } from './signatures';
import { typeOfValue } from './type-of-value';

type Member = t.ClassBody['body'][number] | t.TSTypeElement;
type Property = t.ClassProperty | t.ClassAccessorProperty | t.TSPropertySignature;
type Method = t.ClassMethod | t.TSDeclareMethod | t.TSMethodSignature;

export const isProperty = (node: t.Node): node is Property =>
  node.type === 'ClassProperty' || node.type === 'ClassAccessorProperty' || node.type === 'TSPropertySignature';

export const isMethod = (node: t.Node): node is Method =>
  node.type === 'ClassMethod' || node.type === 'TSDeclareMethod' || node.type === 'TSMethodSignature';

export const isStatic = (node: t.Node): boolean => 'static' in node && node.static === true;

const isHidden = (node: t.Node): boolean =>
  'accessibility' in node && (node.accessibility === 'private' || node.accessibility === 'protected');

function readProperty(node: Property, context: Context): ReadField | undefined {
  const annotation = annotated(node.typeAnnotation);
  const initial = 'value' in node ? node.value : undefined;
  const isStripped = !annotation && !initial && isHidden(node) && isDeclarationFile(context.scope.source.file);
  if (isStripped) return { ...readField(STRIPPED, node.optional), hidden: true };
  const reading = initial && !annotation ? typeOfValue(initial, context) : readOrUnknown(annotation, context);
  if (reading.form?.kind === 'function') return undefined;
  const field = readField(reading, node.optional);
  return { hidden: isHidden(node), ...field, optional: field.optional || initial != null };
}

/** The fields that a setter or a constructor declares. */
function fieldsSetBy(method: Method, name: string, context: Context): [string, ReadField][] {
  const nodes = signatureOf(method, context).parameters;
  return readParameters(nodes, context).flatMap(({ parameter, reading }, index): [string, ReadField][] => {
    const node = nodes[index]!;
    if (method.kind === 'set') {
      return [[name, { type: reading.type, optional: true, reading, hidden: isHidden(method) }]];
    }
    if (node.type !== 'TSParameterProperty' || reading.form?.kind === 'function') return [];
    // With a default, it may be left out of the call, but the field always has a value.
    const exact = node.parameter.type === 'AssignmentPattern' ? { ...reading, orUndefined: false } : reading;
    return [
      [parameter.name, { type: reading.type, optional: parameter.optional, reading: exact, hidden: isHidden(node) }],
    ];
  });
}

/** The property that `getTotal()` or `isPaid()` stands for. */
export function beanProperty(methodName: string): string[] {
  const [, initial, rest] = /^(?:get|is)([A-Z])(.*)$/.exec(methodName) ?? [];
  return initial === undefined ? [] : [initial.toLowerCase() + rest];
}

export function shapeOf(members: readonly Member[], bases: readonly DeclaredType[], context: Context): Shape {
  const { fields, open, madeFrom, computed: inherited = [] } = mergedShape(bases);
  const computed = [...inherited];
  for (const member of members) {
    if (!(isProperty(member) || isMethod(member)) || isStatic(member)) continue;
    const name = keyOf(member);
    if (name === undefined) {
      // `[KEY]: T` is a field if the constant is a string. In a brand, and in `[Symbol.iterator]`, it is a symbol.
      const key = member.computed ? staticValue(member.key, context.scope) : undefined;
      if (typeof key === 'string' || typeof key === 'number') doubt(`[${key}]`);
      continue;
    }
    if (isProperty(member)) {
      const field = readProperty(member, context);
      if (field) fields.set(name, field);
    } else if (member.kind === 'constructor' || member.kind === 'set') {
      for (const [key, field] of fieldsSetBy(member, name, context)) fields.set(key, field);
    } else computed.push(...(member.kind === 'get' ? [name] : beanProperty(name)));
  }
  const names = members.flatMap((member) => (isProperty(member) || isMethod(member) ? (keyOf(member) ?? '') : []));
  const hasOtherKeys = names.some((name) => name !== 'constructor' && !fields.has(name));
  if (hasOtherKeys || [...fields.values()].some((field: ReadField) => field.hidden)) notAllKeys.add(fields);
  const indexed = members.some((member) => member.type === 'TSIndexSignature');
  return { fields, open: open || indexed, madeFrom, computed: computed.filter((name) => !fields.has(name)) };
}

// An abstract class has no `class`, but its subclasses inherit its constructor.
const constructors = new WeakMap<Shape['fields'], readonly DeclaredParameter[]>();

function constructorOf(
  node: t.ClassDeclaration,
  base: DeclaredType | undefined,
  context: Context,
): readonly DeclaredParameter[] {
  const own = node.body.body.filter((member) => isMethod(member)).findLast((method) => method.kind === 'constructor');
  if (!own) return (base?.kind === 'object' ? constructors.get(base.fields) : undefined) ?? [];
  return readParameters(signatureOf(own, context).parameters, context).map(constructorParameter);
}

export function exportedAs({ name, scope }: Declared): DeclaredClass['exportedAs'] {
  const exportName = scope.exportNameOf(name);
  return exportName === undefined ? undefined : { file: scope.source.loaded, name: exportName };
}

/** The shape of a class or an interface, from all the declarations of its name. */
export function declaredShape(entity: Declared, context: Context): Shape {
  const interfaces = entity.nodes.filter((node) => node.type === 'TSInterfaceDeclaration');
  const node = nodeOf(entity, 'ClassDeclaration');
  // Read as a reference, a class declaration means its `extends` clause.
  const superClass = node?.superClass ? context.read(node, context).type : undefined;
  const extended = interfaces.flatMap((part) => part.extends ?? []).map((base) => context.read(base, context).type);
  const members = [...(node?.body.body ?? []), ...interfaces.flatMap((part) => part.body.body)];
  const bases = superClass ? [superClass, ...extended] : extended;
  const extendsCollection = bases.some(({ kind }) => kind !== 'object' && kind !== 'record' && kind !== 'unknown');
  if (extendsCollection || augmentedNames.has(entity.name)) doubt(`(${entity.name})`);
  const shape = shapeOf(members, bases, context);
  if (!node) return shape;
  const constructorParameters = constructorOf(node, superClass, context);
  constructors.set(shape.fields, constructorParameters);
  return node.abstract ? shape : { ...shape, class: { constructorParameters, exportedAs: exportedAs(entity) } };
}
