import type { Query } from '../../database/query';
import type { DeclaredType, MethodDeclaration } from '../../declarations/declared-type';
import type { Origin } from '../../support';
import type { CacheRegion } from '../cache/cache-region';
import type { ParameterMapping, StatementDefinition } from '../definitions';
import type { StatementLog } from '../../database/statement-log';
import type { ValueBinder } from '../executor/value-binder';
import type { PluginChain } from '../plugins/plugin-chain';
import type { NestedSelect } from '../results/result-map';
import type { ResultMapResolver } from '../results/result-map-resolver';
import type { ResultPlan } from '../results/result-plan';
import type { MybatisSettings } from '../settings';
import type { ParsedNode, SqlContext } from '../sql/parsed-node';
import type { ValueTarget } from '../types/column-reader';
import type { TypeSystem } from '../types/type-system';
import type { Catalog, Entry } from './catalog';
import type { MappedStatement } from './mapped-statement';

/** What it takes to send a statement, or the query of its `<selectKey>`. */
export interface Sendable extends MappedStatement {
  readonly origin: Origin;
  readonly settings: MybatisSettings;
  /** Absent when there are none. */
  readonly plugins: PluginChain | undefined;
  /** Its body, for analysis. That of a provider is empty. */
  readonly nodes: readonly ParsedNode[];
  readonly log: StatementLog;
  readonly binder: ValueBinder;
  /** It calls a stored procedure. */
  readonly isCall: boolean;
  /** Present for a call. Gives nothing for a `#{}` that is no OUT cursor. */
  readonly cursorFor: ((mapping: ParameterMapping) => OutCursor | undefined) | undefined;
  readonly queryOptions: Pick<
    Query,
    'timeoutMs' | 'keyColumns' | 'keyProperties' | 'fetchSize' | 'unprepared' | 'table'
  >;
}

/** A property of the parameter that a statement sets: a key, or an OUT parameter. */
export interface Output {
  readonly property: string;
  /** The column that has the value, where one is named. */
  readonly column: string | undefined;
  readonly target: ValueTarget;
}

/** How the rows of an OUT cursor become the value of its property. */
export interface OutCursor {
  readonly plan: ResultPlan;
  readonly isSet: boolean;
}

export interface SelectKey {
  readonly query: Sendable;
  readonly order: 'BEFORE' | 'AFTER';
  readonly keys: readonly Output[];
}

/** Everything about a statement that does not depend on the call. */
export interface Statement extends Sendable {
  /** It is known to change data. */
  readonly writes: boolean;
  /** It may change data or asks for fresh rows, so it empties the session's cache. */
  readonly clearsSession: boolean;
  /** The cache that it is answered from. */
  readonly readsCache: CacheRegion | undefined;
  /** The cache that it makes stale. */
  readonly flushesCache: CacheRegion | undefined;
  readonly generatedKeys: readonly Output[];
  readonly selectKey: SelectKey | undefined;
  outputFor(mapping: ParameterMapping): Output;
  /** For rows of a declared type; by default, the type of the statement's own method. */
  planFor(row?: DeclaredType): ResultPlan;
  /** For the one number of a `count(*)`. */
  planForCount(): ResultPlan;
  nested(select: NestedSelect): Statement;
}

/** What all of a configuration's statements are compiled against. */
export interface CompileContext {
  readonly settings: MybatisSettings;
  readonly catalog: Catalog;
  readonly types: TypeSystem;
  readonly resultMaps: ResultMapResolver;
  readonly plugins: PluginChain | undefined;
  /** The parts of an `SqlContext` that are the same for every statement. */
  readonly sql: Omit<SqlContext, 'statementId' | 'namespace' | 'parameterMap'>;
  regionOf(namespace: string): CacheRegion | undefined;
  nested(select: NestedSelect): Statement;
}

/** A statement's definition, and the mapper method that declares its types, if there is one. */
export interface StatementSource extends Entry<StatementDefinition> {
  readonly method: MethodDeclaration | undefined;
  /** For a select that counts the rows of another: the method of that one, whose arguments it gets. */
  readonly counted?: MethodDeclaration;
}
