// What TypeScript declarations say of a mapper and its results. They stand in for Java's reflection.
import type { Class, Origin, RuleComment } from '../support';

export type ScalarKind = 'boolean' | 'number' | 'bigint' | 'string' | 'date' | 'buffer';

/** A type with `null` and `undefined` taken out. Object types may refer to each other in a circle. */
export type DeclaredType =
  | { readonly kind: ScalarKind }
  /** An enum, or a union of literals; a literal's name is its value as text. */
  | {
      readonly kind: 'enum';
      readonly name: string;
      readonly members: ReadonlyMap<string, string | number>;
      /** It is a union that the checker worked out, whose members have no order of their own. */
      readonly unordered?: boolean;
    }
  | {
      readonly kind: 'array' | 'set' | 'promise';
      readonly element: DeclaredType;
      /** Of a tuple of unlike types: those of its first places. Any further ones have `element`. */
      readonly places?: readonly DeclaredType[];
    }
  | { readonly kind: 'map'; readonly key: DeclaredType; readonly element: DeclaredType }
  /** `Record<string, T>`, or an index signature with no fields. */
  | { readonly kind: 'record'; readonly element: DeclaredType }
  | ObjectType
  /** `unresolved` has the text of a type that could not be followed; `unknown`, `any` and mixed unions have none. */
  | {
      readonly kind: 'unknown';
      readonly unresolved?: string;
      /** It is that of a `private` member in a .d.ts file, which leaves such types out. */
      readonly stripped?: boolean;
      /** The members of a mixed union: scalars, lists of them, and a `record` that stands for any object. */
      readonly oneOf?: readonly DeclaredType[];
    };

/** A name in a declaration that even the checker cannot follow. */
export interface Gap {
  readonly name: string;
  readonly origin: Origin;
  /** Sentences that say why, and what to do. */
  readonly remedy: string;
}

/** A type that XML can name. */
export type NamedType = Extract<DeclaredType, { kind: 'object' | 'enum' }>;

/** A class, an interface or an object literal type. */
export interface ObjectType {
  readonly kind: 'object';
  /** The declared name; an anonymous type has none. */
  readonly name?: string;
  readonly origin?: Origin;
  /** Data properties, inherited ones included. */
  readonly fields: ReadonlyMap<string, DeclaredField>;
  /** It may have fields beyond these: it has an index signature, or a base that could not be followed. */
  readonly open: boolean;
  /** Set for a class that is not abstract. */
  readonly class?: DeclaredClass;
  /** The types that it was made from: its bases, the members of a union, the `T` of `Partial<T>`. */
  readonly madeFrom?: readonly ObjectType[];
  /** Properties that can only be read: through a getter, `getX()` or `isX()`. */
  readonly computed?: readonly string[];
}

export interface DeclaredField {
  readonly type: DeclaredType;
  /** It is marked `?`, allows `null` or `undefined`, or has an initial value. */
  readonly optional: boolean;
}

export interface DeclaredClass {
  readonly constructorParameters: readonly DeclaredParameter[];
  /** The module that exports it, as the program loads it, and the export's name. */
  readonly exportedAs?: { readonly file: string; readonly name: string };
  /** The class itself; absent when it cannot be loaded (it is not exported, or no code may run). */
  value?: Class<object>;
}

export interface DeclaredParameter {
  /** A destructured parameter is named for its place: `param1`, `param2`. */
  readonly name: string;
  /** It is a rest parameter: one array of the remaining arguments. */
  readonly rest?: boolean;
  readonly type: DeclaredType;
  readonly optional: boolean;
  /** Of a constructor: it is `optional` only in that it allows `null`, so it cannot be left out. */
  readonly required?: boolean;
  /** Set when the parameter is declared as one of these types of ours, and so is not for the SQL. */
  readonly role?: 'rowBounds' | 'resultHandler' | 'pageRequest';
}

export interface MethodDeclaration {
  readonly origin: Origin;
  readonly name: string;
  /** The mapper class, or the base class that declares the method. */
  readonly declaredIn: string;
  readonly parameters: readonly DeclaredParameter[];
  /**
   * The form of the return type. `Promise<number>` and `Promise<boolean>` read as `one`, which a write takes for a count.
   * Absent when `methods` leaves it to the statement.
   */
  readonly returns?: 'many' | 'optional' | 'one' | 'set' | 'map' | 'cursor' | 'page' | 'count' | 'boolean' | 'void';
  /** What an `optional` method gives for no row. */
  readonly empty: 'null' | 'undefined';
  /** The type of one row: the `T` of the return type, or of a `ResultHandler<T>` parameter. */
  readonly row: DeclaredType;
  /** The `K` of a `Map<K, T>`. */
  readonly key?: DeclaredType;
}

export interface MapperDeclaration {
  readonly origin: Origin;
  /** The class's name in the source, which a minifier may have changed at run time. */
  readonly name: string;
  /** The names of its base classes, nearest first. */
  readonly bases: readonly string[];
  /** As given to `@Mapper`. */
  readonly namespace?: string;
  /** The abstract members, inherited ones included. */
  readonly methods: readonly MethodDeclaration[];
  /** The `T` of our `BaseMapper<T>`, if the class extends that. Its methods are not among `methods`. */
  readonly tableRow?: DeclaredType;
  /** What is missing from its types, at any depth. */
  readonly gaps?: readonly Gap[];
  /** The comments that set the levels of rules: for the method of that name, or else for the class. */
  readonly ruleComments?: readonly (RuleComment & { readonly method?: string })[];
}
