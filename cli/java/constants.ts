// The values of annotations, and of the constant expressions in them.
import { type Origin, problemAt, simpleName } from '../../support';
import type { JavaNames } from './java-names';
import type { Annotation, Expression, JavaClass } from './syntax';

/** A class is its full name, a library's enum constant its simple name, and an annotation its attributes. */
export type Value = string | number | boolean | readonly Value[] | Attributes;

export interface Attributes {
  readonly [name: string]: Value | undefined;
}

/** The enums that the annotations of MyBatis and MyBatis-Plus take. */
const LIBRARY_ENUM = /(^|\.)((Jdbc|Fetch|Statement|ResultSet|Id)Type|FlushCachePolicy|Field(Fill|Strategy))\.[\w*]+$/;
/** The constants of MyBatis-Plus that people put in `@Param`. */
const PARAMETER_NAMES = new Map([
  ['Constants.WRAPPER', 'ew'],
  ['Constants.ENTITY', 'et'],
  ['Constants.LIST', 'list'],
]);
/** Ends constants that refer to each other in a circle. */
const MAX_DEPTH = 100;

interface Place {
  readonly names: JavaNames;
  readonly scope: JavaClass;
  readonly origin: Origin;
  readonly depth?: number;
}

function valueOfName(name: string, place: Place): Value {
  const { names, scope, origin, depth = 0 } = place;
  const [field, owner] = names.fieldOf(name, scope) ?? [];
  if (field?.value && owner && depth < MAX_DEPTH) {
    return evaluate(field.value, { ...place, scope: owner, depth: depth + 1 });
  }
  const imports = scope.file.imports.filter((each) => [name, '*'].includes(simpleName(each)));
  if ([name, ...(name.includes('.') ? [] : imports)].some((each) => LIBRARY_ENUM.test(each))) return simpleName(name);
  const known = PARAMETER_NAMES.get(name.split('.').slice(-2).join('.'));
  if (known && !field) return known;
  throw problemAt(origin, `The value of ${name} is not in the sources.`);
}

/** Throws a BuilderError for what is no constant. */
export function evaluate(expression: Expression, place: Place): Value {
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'name':
      return valueOfName(expression.name, place);
    case 'class':
      return place.names.classOf(expression.name, place.scope)?.fullName ?? expression.name;
    case 'list':
      return expression.items.map((item) => evaluate(item, place));
    case 'annotation':
      return attributesOf(expression.annotation, place.scope, place.names);
    case 'sum': {
      const [left, right] = [expression.left, expression.right].map((side) => evaluate(side, place));
      return typeof left === 'number' && typeof right === 'number' ? left + right : textOf(left) + textOf(right);
    }
    case 'other':
      throw problemAt(place.origin, `The value of ${expression.text.replace(/\s+/g, ' ')} cannot be worked out.`);
  }
}

export function attributesOf({ values, origin }: Annotation, scope: JavaClass, names: JavaNames): Attributes {
  return Object.fromEntries([...values].map(([name, value]) => [name, evaluate(value, { names, scope, origin })]));
}

/** The empty text for an attribute that is left out. */
export const textOf = (value: Value | undefined): string => (typeof value === 'object' ? '' : String(value ?? ''));

/** Java lets one value stand for a list of it. */
export function itemsOf(value: Value | undefined): readonly Value[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? (value as readonly Value[]) : [value];
}
