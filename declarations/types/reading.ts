import type * as t from '@babel/types';
import type { DeclaredField, DeclaredType, ObjectType } from '../declared-type';
import type { LexicalScope } from '../syntax/lexical-scope';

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

export function unresolved(node: t.Node, { scope }: Context): Reading {
  return { type: { kind: 'unknown', unresolved: scope.textOf(node) } };
}

export function readOrUnknown(node: t.Node | null | undefined, context: Context): Reading {
  return node ? context.read(node, context) : UNKNOWN;
}

export function fieldOf({ type, orNull, orUndefined }: Reading, optional?: boolean | null): DeclaredField {
  return { type, optional: Boolean(optional || orNull || orUndefined) };
}

export function literals(name: string, values: Iterable<string | number>): DeclaredType {
  return { kind: 'enum', name, members: new Map([...values].map((value) => [String(value), value])) };
}

/** The parts of an object type that may lead back to it. */
export type Shape = Pick<ObjectType, 'fields' | 'open' | 'class' | 'madeFrom' | 'computed'>;

const CIRCULAR: Shape = { fields: new Map(), open: true };

/** An object type whose shape is worked out on first use, so that types can refer to each other and to themselves. */
export function lazyObject({ name, origin }: Pick<ObjectType, 'name' | 'origin'>, build: () => Shape): ObjectType {
  let built: Shape | undefined;
  const shape = (): Shape => {
    if (built) return built;
    built = CIRCULAR;
    try {
      built = build();
      return built;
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
