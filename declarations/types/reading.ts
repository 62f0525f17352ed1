import type * as t from '@babel/types';
import type { DeclaredField, DeclaredType, ObjectType } from '../declared-type';
import type { LexicalScope } from '../syntax/lexical-scope';
import { doubt, type Doubted, relyOn, withDoubts } from './doubts';

/** A type as the reader sees it: the declared type, and what only a signature cares about. */
export interface Reading {
  readonly type: DeclaredType;
  readonly orNull?: boolean;
  readonly orUndefined?: boolean;
  readonly form?: Form;
}

type Form =
  | { readonly kind: 'promise' | 'cursor' | 'page' | 'resultHandler'; readonly of: Reading }
  /** `nothing` is `null`, `undefined` or `never`; a union is `single` with no collection in it, `ambiguous` with some. */
  | { readonly kind: 'void' | 'nothing' | 'single' | 'ambiguous' | 'rowBounds' | 'pageRequest' }
  | { readonly kind: 'function'; readonly signatures: readonly CallSignature[] };

export interface CallSignature {
  readonly parameters: readonly t.Node[];
  readonly returnType: t.TSType | undefined;
  readonly typeParameters: t.Node | null | undefined;
  readonly context: Context;
}

/** Where a type is written. */
export interface Context {
  readonly scope: LexicalScope;
  readonly typeArguments: ReadonlyMap<string, Reading>;
  /** How many generic types were instantiated on the way here. */
  readonly depth: number;
  /** The parts of the reader call each other in a circle, and this is their way back to the top. */
  readonly read: (node: t.Node, context: Context) => Reading;
}

export const UNKNOWN: Reading = { type: { kind: 'unknown' } };

export const unknownWith = (form: Form): Reading => ({ ...UNKNOWN, form });

export const STRIPPED: Reading = { type: { kind: 'unknown', stripped: true } };

const NOTHING = unknownWith({ kind: 'nothing' });

export const KEYWORDS = {
  boolean: { type: { kind: 'boolean' } },
  number: { type: { kind: 'number' } },
  bigint: { type: { kind: 'bigint' } },
  string: { type: { kind: 'string' } },
  object: { type: { kind: 'record', element: UNKNOWN.type } },
  void: unknownWith({ kind: 'void' }),
  never: NOTHING,
  null: { ...NOTHING, orNull: true },
  undefined: { ...NOTHING, orUndefined: true },
} satisfies Record<string, Reading>;

export function unresolved(node: t.Node, { scope }: Context): Reading {
  const written = node.type === 'ClassDeclaration' ? (node.superClass ?? node) : node;
  const text = scope.textOf(written);
  doubt(text);
  return { type: { kind: 'unknown', unresolved: text } };
}

export function readOrUnknown(node: t.Node | null | undefined, context: Context): Reading {
  return node ? context.read(node, context) : UNKNOWN;
}

export function fieldOf({ type, orNull, orUndefined }: Reading, optional?: boolean | null): DeclaredField {
  return { type, optional: Boolean(optional || orNull || orUndefined) };
}

/** A field, with what `T['key']`, `Required<T>` and their like need to know of it. */
export interface ReadField extends DeclaredField {
  readonly reading?: Reading;
  /** It is private or protected, and so is no key of its type. */
  readonly hidden?: boolean;
}

export function readField(reading: Reading, isMarked?: boolean | null): ReadField {
  const marked = isMarked ? { ...reading, orUndefined: true } : reading;
  // A literal that starts with a spread and adds a key gets a hidden class of its own, which slows start-up.
  return { reading: marked, ...fieldOf(marked) };
}

/** Whether an enum has a name, and not the text of its members in place of one. */
export const hasName = ({ name }: { name: string }): boolean => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name);

/** A type as an alias declares it. An object type that has a name keeps it. */
export function aliased(reading: Reading, named: Pick<ObjectType, 'origin'> & { name: string }): Reading {
  const { type } = reading;
  if (type.kind === 'enum') {
    // `type MaybeStatus = Status | null` is still for the type handler of Status.
    const isWrapped = (reading.orNull || reading.orUndefined) && hasName(type);
    return isWrapped ? reading : { ...reading, type: { ...type, name: named.name } };
  }
  if (type.kind !== 'object' || type.name !== undefined) return reading;
  return { ...reading, type: lazyObject(named, () => type) };
}

export function literals(name: string, values: Iterable<string | number>): DeclaredType {
  return { kind: 'enum', name, members: new Map([...values].map((value) => [String(value), value])) };
}

/** The parts of an object type that may lead back to it. */
export type Shape = Pick<ObjectType, 'fields' | 'open' | 'class' | 'madeFrom' | 'computed'>;

const CIRCULAR: Doubted<Shape> = { value: { fields: new Map(), open: true }, doubts: new Set(['(itself)']) };

/** An object type whose shape is worked out on first use, so that types can refer to each other and to themselves. */
export function lazyObject({ name, origin }: Pick<ObjectType, 'name' | 'origin'>, build: () => Shape): ObjectType {
  let built: Doubted<Shape> | undefined;
  const shape = (): Shape => {
    if (built) return relyOn(built);
    built = CIRCULAR;
    try {
      built = withDoubts(build);
      return relyOn(built);
    } catch (error) {
      built = undefined;
      throw error;
    }
  };
  return {
    kind: 'object',
    name,
    origin,
    get fields() {
      return shape().fields;
    },
    get open() {
      return shape().open;
    },
    get class() {
      return shape().class;
    },
    get madeFrom() {
      return shape().madeFrom;
    },
    get computed() {
      return shape().computed;
    },
  };
}
