export type {
  ArgOptions,
  CacheNamespaceOptions,
  MapperMemberDecorator,
  ResultOptions,
  SelectKeyOptions,
  SqlOptions,
  TypeDiscriminatorOptions,
} from './binding/decorator-options';
export * from './binding/decorators';
export type { Cache, CacheOptions } from './cache/cache';
export type { RedisOptions } from './cache/redis/redis-options';
export { MybatisConfiguration, type MybatisOptions } from './configuration';
export type { ProviderContext, StatementKind, StatementOptions } from './definitions';
export { BuilderError, type Problem as BuilderProblem } from '../support';
export {
  BindingError,
  EmptyResultError,
  ExecutorError,
  OptimisticLockingFailureError,
  ResultMapError,
  TooManyResultsError,
} from './errors';
export type { BatchResult } from './executor/batch';
export { type Page, PageRequest, type ResultHandler, RowBounds, type Slice } from './paging';
export { paginate } from './paging/paginate';
export { type InterceptionPoint, Interceptor, Intercepts, type Invocation } from './plugins/interceptor';
export { type SessionOptions, SqlSession } from './session/sql-session';
export { SqlSessionFactory } from './session/sql-session';
export { SqlSessionTemplate } from './session/sql-session-template';
export type { ExecutorType, MybatisSettings } from './settings';
export type { MappedStatement } from './statements/mapped-statement';
export { BaseMapper } from './table/base-mapper';
export { Table, type TableOptions } from './table/table-decorator';
export type { Conditions, Where } from './table/where';
export { MappedTypes, TypeHandler } from './types/type-handler';
export type { TypeHandlerOptions } from './types/type-handler-registry';
export {
  SqlSessionFactoryBuilder,
  type SqlSessionFactoryBuilderOptions,
} from './config-xml/sql-session-factory-builder';
export { Mapper, type MapperMethod, type MapperOptions } from './discovery/mapper-decorator';
export { BoundSql } from './sql/bound-sql';
export { rawSql, type RawSql } from './sql/raw-sql';
