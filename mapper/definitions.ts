// What a mapper says, whether in XML or in decorators, before any reference in it is resolved.
import type { Class, Origin, RuleComment } from '../support';
import type { CacheClass } from './cache/cache';
import type { SqlNode } from './sql/sql-node';
import type { DeclaredType } from '../declarations/declared-type';

/** The element, or the decorator, that defines a statement. */
export type StatementKind = 'select' | 'insert' | 'update' | 'delete';
export type StatementType = 'STATEMENT' | 'PREPARED' | 'CALLABLE';

export type SqlProvider = (...args: never[]) => string;

/** What a provider with the option `context: true` is given before the method's arguments. */
export interface ProviderContext {
  /** The mapper that was called, also when it inherits the method. */
  readonly mapperType: Class;
  /** The name of the method. */
  readonly mapperMethod: string;
  /** The configuration's, if it has one. */
  readonly databaseId: string | undefined;
}

export interface MapperDefinition {
  readonly origin: Origin;
  readonly namespace: string;
  readonly cache?: CacheDefinition;
  readonly cacheRef?: { readonly origin: Origin; readonly namespace: string };
  readonly fragments: readonly FragmentDefinition[];
  readonly resultMaps: readonly (ResultMapDefinition & { readonly id: string })[];
  readonly parameterMaps: readonly ParameterMapDefinition[];
  readonly statements: readonly StatementDefinition[];
  readonly ruleComments?: readonly XmlRuleComment[];
}

/** With neither `statement` nor `lines`, it is for the whole file. */
export interface XmlRuleComment extends RuleComment {
  /** The very `origin` of the statement that it is for, since several may share a line. */
  readonly statement?: Origin;
  /** Those of the fragment or the result map that it is for. */
  readonly lines?: { readonly first: number; readonly last: number };
}

export interface CacheDefinition {
  readonly origin: Origin;
  readonly type?: string | CacheClass;
  readonly eviction?: string;
  readonly size?: number;
  readonly flushInterval?: number;
  readonly readOnly?: boolean;
  readonly blocking?: boolean;
  readonly properties: Readonly<Record<string, string>>;
}

/** An `<sql>` element. Here and below, an `id` is short: it has no namespace. */
export interface FragmentDefinition {
  readonly origin: Origin;
  readonly id: string;
  readonly databaseId?: string;
  readonly body: readonly SqlNode[];
}

/** The attributes of a statement. `@Options` takes the same ones. */
export interface StatementOptions {
  readonly databaseId?: string;
  readonly statementType?: StatementType;
  /** In seconds. */
  readonly timeout?: number;
  readonly fetchSize?: number;
  readonly useCache?: boolean;
  readonly flushCache?: boolean;
  /** The select also writes, as `insert … returning` does. */
  readonly affectData?: boolean;
  readonly resultOrdered?: boolean;
  /** This and the next two are lists, separated by commas. */
  readonly resultSets?: string;
  readonly keyProperty?: string;
  readonly keyColumn?: string;
  readonly useGeneratedKeys?: boolean;
}

export interface StatementDefinition extends StatementOptions {
  readonly origin: Origin;
  readonly kind: StatementKind;
  readonly id: string;
  readonly body: readonly SqlNode[];
  readonly parameterType?: string;
  readonly parameterMap?: string;
  readonly resultType?: string;
  /** One reference, or several separated by commas. */
  readonly resultMap?: string;
  /** Takes the place of `body`. It is given a method's arguments; its text may have `#{}`, and may be a `<script>`. */
  readonly provider?: SqlProvider;
  /** Set if the provider takes a `ProviderContext` first: the mapper that it names. */
  readonly contextOf?: Class | undefined;
  /** At most one for each `databaseId`. */
  readonly selectKeys: readonly SelectKeyDefinition[];
}

export interface SelectKeyDefinition {
  readonly origin: Origin;
  readonly body: readonly SqlNode[];
  readonly order: 'BEFORE' | 'AFTER';
  readonly keyProperty?: string;
  readonly keyColumn?: string;
  readonly resultType?: string;
  readonly statementType?: StatementType;
  readonly databaseId?: string;
}

/** A `<resultMap>`, or the map written inside an `<association>`, a `<collection>` or a `<case>`. */
export interface ResultMapDefinition {
  readonly origin: Origin;
  /** Of an inner map: `ofType` or `javaType` (a `<case>`'s `resultType`), when given. */
  readonly type?: string;
  readonly extends?: string;
  readonly autoMapping?: boolean;
  readonly mappings: readonly MappingDefinition[];
  readonly discriminator?: DiscriminatorDefinition;
}

export interface MappingDefinition {
  readonly origin: Origin;
  readonly element: 'id' | 'result' | 'association' | 'collection' | 'idArg' | 'arg';
  /** The `property`, or a constructor argument's `name`. */
  readonly property?: string;
  readonly column?: string;
  readonly javaType?: string;
  readonly jdbcType?: string;
  readonly ofType?: string;
  readonly typeHandler?: string;
  readonly select?: string;
  /** A reference; or the inner map of an association or collection that has neither `resultMap` nor `select`. */
  readonly resultMap?: string | ResultMapDefinition;
  readonly autoMapping?: boolean;
  readonly columnPrefix?: string;
  readonly notNullColumn?: string;
  readonly resultSet?: string;
  readonly foreignColumn?: string;
  readonly fetchType?: 'lazy' | 'eager';
}

export interface DiscriminatorDefinition {
  readonly origin: Origin;
  readonly column: string;
  readonly javaType?: string;
  readonly jdbcType?: string;
  readonly typeHandler?: string;
  readonly cases: readonly { readonly value: string; readonly resultMap: string | ResultMapDefinition }[];
}

/** A `<parameterMap>`: it names the `?` marks of a statement in order. */
export interface ParameterMapDefinition {
  readonly origin: Origin;
  readonly id: string;
  readonly parameters: readonly ParameterMapping[];
}

/** One `#{}`, with its options. */
export interface ParameterMapping {
  readonly origin: Origin;
  readonly property: string;
  readonly mode?: 'IN' | 'OUT' | 'INOUT';
  readonly javaType?: string;
  readonly jdbcType?: string;
  readonly jdbcTypeName?: string;
  readonly typeHandler?: string;
  readonly resultMap?: string;
  readonly numericScale?: number;
  /** Set where no path through the parameters leads to the value, as in a table mapper's statements. */
  readonly declared?: DeclaredType;
}
