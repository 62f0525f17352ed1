// The formats of the manifest, as docs/command.md describes them. Manifests are stored, and every later release must
// open them: nothing here may change its meaning, and none of it may refer to the engine's own types.

export interface StoredManifest {
  /** 2 adds `tableRow`, and `set` among `returns`. A manifest has the lowest format that holds it. */
  readonly format: 1 | 2;
  /** The folder of the application class. Like every path but a resource's, it starts at the project's root. */
  readonly folder: string;
  /** The application's modules, by their paths. */
  readonly modules: Readonly<Record<string, StoredModule>>;
  readonly mappers: readonly StoredMapper[];
  /** Types refer to these by index, since they may refer to each other in a circle. */
  readonly objects: readonly StoredObject[];
  /** Files by their paths on the classpath: text, or other bytes in Base64. */
  readonly resources: Readonly<Record<string, string | { readonly base64: string }>>;
}

export interface StoredModule {
  readonly exports: object;
  /** The names that its exported classes have in the source, by export name. */
  readonly classes: Readonly<Record<string, string>>;
  /** What `@MapperScan` finds in it, as indexes into `mappers`. */
  readonly mappers?: readonly number[];
  /** What `type-aliases-package` finds in it, as indexes into `objects`. */
  readonly types?: readonly number[];
  /** The enums that it finds there. */
  readonly enums?: readonly {
    readonly name: string;
    readonly members: readonly (readonly [string, string | number])[];
  }[];
}

export interface StoredExport {
  readonly module: string;
  readonly export: string;
}

export interface StoredPlace {
  readonly file: string;
  readonly line?: number;
}

export interface StoredMapper extends StoredExport, StoredPlace {
  readonly name: string;
  readonly bases: readonly string[];
  readonly methods: readonly StoredMethod[];
  /** The `T` of `BaseMapper<T>`. */
  readonly tableRow?: StoredType;
  /** The names in its types that led nowhere. */
  readonly gaps?: readonly (StoredPlace & { readonly name: string; readonly remedy: string })[];
  /** The comments that set the levels of rules, for one method or for all. */
  readonly ruleComments?: readonly (StoredPlace & { readonly text: string; readonly method?: string })[];
}

export interface StoredMethod extends StoredPlace {
  readonly name: string;
  readonly declaredIn: string;
  readonly parameters: readonly StoredParameter[];
  readonly returns?: 'many' | 'optional' | 'one' | 'set' | 'map' | 'cursor' | 'page' | 'count' | 'boolean' | 'void';
  readonly empty: 'null' | 'undefined';
  readonly row: StoredType;
  readonly key?: StoredType;
}

interface StoredField {
  readonly name: string;
  readonly type: StoredType;
  readonly optional?: boolean;
}

export interface StoredParameter extends StoredField {
  readonly rest?: boolean;
  /** It allows null, but cannot be left out. */
  readonly required?: boolean;
  readonly role?: 'rowBounds' | 'resultHandler' | 'pageRequest';
}

export type StoredType =
  | 'boolean'
  | 'number'
  | 'bigint'
  | 'string'
  | 'date'
  | 'buffer'
  | 'unknown'
  /** A type that is known by its name alone, by which a type handler may find it. */
  | { readonly kind: 'unknown'; readonly unresolved?: string; readonly stripped?: boolean }
  /** A mixed union. */
  | { readonly kind: 'unknown'; readonly oneOf: readonly StoredType[] }
  | {
      readonly kind: 'enum';
      readonly name: string;
      readonly members: readonly (readonly [string, string | number])[];
      readonly unordered?: boolean;
    }
  | { readonly kind: 'array' | 'set' | 'promise' | 'record'; readonly element: StoredType }
  /** A tuple. */
  | { readonly kind: 'array'; readonly element: StoredType; readonly places: readonly StoredType[] }
  | { readonly kind: 'map'; readonly key: StoredType; readonly element: StoredType }
  | { readonly kind: 'object'; readonly index: number };

export interface StoredObject extends Partial<StoredPlace> {
  readonly name?: string;
  readonly fields: readonly StoredField[];
  readonly open?: boolean;
  readonly madeFrom?: readonly number[];
  readonly computed?: readonly string[];
  readonly class?: Partial<StoredExport> & { readonly parameters: readonly StoredParameter[] };
}
