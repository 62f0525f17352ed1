import type { CacheRegion } from '../cache/cache-region';
import type { MethodDeclaration } from '../../declarations/declared-type';
import type { StatementDefinition } from '../definitions';
import type { PluginChain } from '../plugins/plugin-chain';
import type { NestedSelect } from '../results/result-map';
import type { ResultMapResolver } from '../results/result-map-resolver';
import type { MybatisSettings } from '../settings';
import type { SqlContext } from '../sql/sql-context';
import type { TypeSystem } from '../types/type-system';
import type { Catalog, Entry } from './catalog';
import type { Statement } from './statement';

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
}
