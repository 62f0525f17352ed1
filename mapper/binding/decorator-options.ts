import { type Class, lineageOf } from '../../support';
import type { CacheClass, CacheOptions } from '../cache/cache';
import type { SqlProvider, StatementKind, StatementOptions, StatementType } from '../definitions';

/** Goes on an abstract property of a mapper: TypeScript allows no decorator on an abstract method. */
export type MapperMemberDecorator = (prototype: object, name: string) => void;

/** What `@Select` and its kin take after the SQL. */
export interface SqlOptions {
  /** Use this SQL only on that database. A method may have one for each, and one for the rest. */
  readonly databaseId?: string;
  /** The select also writes, as `insert … returning` does. */
  readonly affectData?: boolean;
}

/** The options of `@SelectKey`. */
export interface SelectKeyOptions {
  readonly statement: string | readonly string[];
  readonly keyProperty: string;
  readonly keyColumn?: string;
  /** Run it before the write, not after. */
  readonly before?: boolean;
  readonly resultType?: string;
  readonly statementType?: StatementType;
  readonly databaseId?: string;
}

/** How an entry of `@Results` gets a related object or list: by another select, or by a result map over the same rows. */
interface RelationOptions {
  readonly select?: string;
  readonly resultMap?: string;
  readonly columnPrefix?: string;
  readonly fetchType?: 'lazy' | 'eager';
}

/** One entry of `@Results`. */
export interface ResultOptions {
  readonly property: string;
  readonly column?: string;
  /** The column identifies the object. */
  readonly id?: boolean;
  readonly javaType?: string;
  readonly jdbcType?: string;
  readonly typeHandler?: string;
  readonly one?: RelationOptions;
  readonly many?: RelationOptions;
}

/** One entry of `@ConstructorArgs`. */
export interface ArgOptions
  extends Omit<ResultOptions, 'property' | 'one' | 'many'>, Omit<RelationOptions, 'fetchType'> {
  /** The parameter that it fills. Without names, the entries go in order. */
  readonly name?: string;
}

/** What the rows with one value of a discriminator become. They also get the method's own mappings. */
interface CaseOptions {
  readonly value: string | number | boolean;
  /** The name of a class, or of a member of the declared union, as XML would give it. */
  readonly type?: string;
  readonly results?: readonly ResultOptions[];
  readonly constructArgs?: readonly ArgOptions[];
}

/** The options of `@TypeDiscriminator`. */
export interface TypeDiscriminatorOptions extends Pick<ResultOptions, 'javaType' | 'jdbcType' | 'typeHandler'> {
  readonly column: string;
  readonly cases: readonly CaseOptions[];
}

/** The options of `@CacheNamespace`, as on `<cache>`. */
export interface CacheNamespaceOptions extends Partial<Omit<CacheOptions, 'namespace'>> {
  /** A store of your own, or `'redis'` for the cache that processes share. */
  readonly implementation?: CacheClass | 'redis';
  /** Callers share the cached objects, and must not change them. */
  readonly readOnly?: boolean;
}

// What the decorators of decorators.ts have recorded.

export interface MemberDecorations {
  readonly statements: (SqlOptions & {
    kind: StatementKind;
    context?: boolean;
    sql: string | readonly string[] | SqlProvider;
  })[];
  readonly options: StatementOptions[];
  readonly selectKeys: SelectKeyOptions[];
  results?: { readonly id: string | undefined; readonly entries: readonly ResultOptions[] };
  constructorArgs?: readonly ArgOptions[];
  discriminator?: TypeDiscriminatorOptions;
  resultMap?: string;
  mapKey?: string;
  flush?: boolean;
}

interface ClassDecorations {
  readonly members: Map<string, MemberDecorations>;
  cache?: CacheNamespaceOptions;
  cacheRef?: Class | string;
}

const decorations = new WeakMap<object, ClassDecorations>();

/** What is written on this very class, not on its bases. */
export function decorationsOf(type: object): ClassDecorations {
  if (!decorations.has(type)) decorations.set(type, { members: new Map() });
  return decorations.get(type)!;
}

export type DecoratedMembers = ReadonlyMap<string, MemberDecorations & { readonly owner: Class }>;

/** The decorated members of a class and its bases. A redecorated member hides the inherited one. */
export function decoratedMembers(type: Class): DecoratedMembers {
  const owners = lineageOf(type).toReversed();
  return new Map(
    owners.flatMap((owner) =>
      [...decorationsOf(owner).members].map(([name, member]) => [name, { ...member, owner }] as const),
    ),
  );
}
