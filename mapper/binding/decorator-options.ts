import type { CacheClass, CacheOptions } from '../cache/cache';
import type { StatementType } from '../definitions';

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
export interface RelationOptions {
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

/** The options of `@CacheNamespace`, as on `<cache>`. */
export interface CacheNamespaceOptions extends Partial<Omit<CacheOptions, 'namespace'>> {
  readonly implementation?: CacheClass;
  /** Callers share the cached objects, and must not change them. */
  readonly readOnly?: boolean;
}
