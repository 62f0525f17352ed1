// The fields of classes, interfaces and object literal types.
import type * as t from '@babel/types';
import type { DeclaredClass, DeclaredField, DeclaredParameter, DeclaredType } from '../declared-type';
import { type Declared, nodeOf } from '../syntax/lexical-scope';
import { annotated, keyOf } from '../syntax/nodes';
import { mergedShape } from './combine';
import { type Context, fieldOf, readOrUnknown, type Shape } from './reading';
import { readParameters, signatureOf } from './signatures';
import { typeOfValue } from './type-of-value';

type Member = t.ClassBody['body'][number] | t.TSTypeElement;
type Property = t.ClassProperty | t.ClassAccessorProperty | t.TSPropertySignature;
type Method = t.ClassMethod | t.TSDeclareMethod | t.TSMethodSignature;

export const isProperty = (node: t.Node): node is Property =>
  node.type === 'ClassProperty' || node.type === 'ClassAccessorProperty' || node.type === 'TSPropertySignature';

export const isMethod = (node: t.Node): node is Method =>
  node.type === 'ClassMethod' || node.type === 'TSDeclareMethod' || node.type === 'TSMethodSignature';

export const isStatic = (node: t.Node): boolean => 'static' in node && node.static === true;

function readProperty(node: Property, context: Context): DeclaredField | undefined {
  const annotation = annotated(node.typeAnnotation);
  const initial = 'value' in node ? node.value : undefined;
  const reading = initial && !annotation ? typeOfValue(initial, context) : readOrUnknown(annotation, context);
  return reading.form?.kind === 'function' ? undefined : fieldOf(reading, node.optional || initial != null);
}

/** The property that `getTotal()` or `isPaid()` stands for. */
function beanProperty(methodName: string): string[] {
  const [, initial, rest] = /^(?:get|is)([A-Z])(.*)$/.exec(methodName) ?? [];
  return initial === undefined ? [] : [initial.toLowerCase() + rest];
}

export function shapeOf(members: readonly Member[], bases: readonly DeclaredType[], context: Context): Shape {
  const { fields, open, madeFrom, computed: inherited = [] } = mergedShape(bases);
  const computed = [...inherited];
  for (const member of members) {
    if (!(isProperty(member) || isMethod(member)) || isStatic(member)) continue;
    const name = keyOf(member);
    if (name === undefined) continue;
    if (isProperty(member)) {
      const field = readProperty(member, context);
      if (field) fields.set(name, field);
    } else if (member.kind === 'constructor' || member.kind === 'set') {
      for (const { parameter, isProperty } of readParameters(signatureOf(member, context).parameters, context)) {
        if (member.kind === 'set') fields.set(name, { type: parameter.type, optional: true });
        else if (isProperty) fields.set(parameter.name, { type: parameter.type, optional: parameter.optional });
      }
    } else computed.push(...(member.kind === 'get' ? [name] : beanProperty(name)));
  }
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
  return readParameters(signatureOf(own, context).parameters, context).map(({ parameter, isOmittable }) =>
    parameter.optional && !isOmittable ? { ...parameter, required: true } : parameter,
  );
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
  const shape = shapeOf(members, superClass ? [superClass, ...extended] : extended, context);
  if (!node) return shape;
  const constructorParameters = constructorOf(node, superClass, context);
  constructors.set(shape.fields, constructorParameters);
  return node.abstract ? shape : { ...shape, class: { constructorParameters, exportedAs: exportedAs(entity) } };
}
