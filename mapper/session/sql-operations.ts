import { callerFile, type Class } from '../../support';
import { createMapperProxy } from '../binding/mapper-proxy';
import type { MybatisConfiguration } from '../configuration';
import { declarationOf } from '../discovery/declaration-of';
import type { BatchResult } from '../executor/batch';
import { failedCursor, handleResults, selectCursor } from '../executor/cursor';
import { type Executor, flushStatements } from '../executor/executor';
import { select } from '../executor/select';
import { write } from '../executor/write';
import type { ResultHandler, RowBounds } from '../paging';
import { currentPagination, type Pagination } from '../paging/paginate';
import { asList, onlyResult, resultsByKey } from '../results/return-forms';
import { parseSetting } from '../settings';

/** The calls that an `SqlSession` and an `SqlSessionTemplate` share. A statement's `id` includes its namespace. */
export abstract class SqlOperations {
  readonly configuration: MybatisConfiguration;
  readonly #batches: boolean;
  readonly #mappers = new Map<Class, unknown>();

  /** @internal */
  constructor(configuration: MybatisConfiguration, executorType = configuration.settings.defaultExecutorType) {
    this.configuration = configuration;
    this.#batches = parseSetting('defaultExecutorType', executorType).defaultExecutorType === 'BATCH';
  }

  /** @internal The executor for a call made now. */
  protected abstract executor(): Executor;

  /** An implementation of a mapper whose methods run here. A mapper that the configuration lacks is added to it. */
  getMapper<T>(type: Class<T>): T {
    if (!this.#mappers.has(type)) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks a stack frame
      if (!this.configuration.hasMapper(type)) declarationOf(type, callerFile(SqlOperations.prototype.getMapper));
      this.configuration.addMapper(type);
      const host = { executor: () => this.executor(), batches: this.#batches };
      this.#mappers.set(type, createMapperProxy(type, this.configuration, host));
    }
    return this.#mappers.get(type) as T;
  }

  /** Gives null for no row, and rejects with `TooManyResultsError` for several. */
  async selectOne<T = unknown>(id: string, parameter?: unknown): Promise<T | null> {
    const results = await this.#select(id, parameter);
    return (onlyResult(this.configuration.compilation.statement(id), results) ?? null) as T | null;
  }

  async selectList<T = unknown>(id: string, parameter?: unknown, rowBounds?: RowBounds): Promise<T[]> {
    return (await this.#select(id, parameter, rowBounds, currentPagination())) as T[];
  }

  #select(id: string, parameter: unknown, rowBounds?: RowBounds, pagination?: Pagination): Promise<unknown[]> {
    const { compilation } = this.configuration;
    const statement = compilation.statement(id);
    const executor = this.executor();
    const call = { statement, parameter, rowBounds, dialect: executor.dataSource.dialect };
    const plan = statement.planFor();
    if (!pagination) return select(executor, call, plan, asList) as Promise<unknown[]>;
    return pagination.take({ executor, call, plan, parts: compilation.pagingOf(statement) }, rowBounds !== undefined);
  }

  /** The results by their property `mapKey`. */
  async selectMap<K = unknown, T = unknown>(
    id: string,
    parameter: unknown,
    mapKey: string,
    rowBounds?: RowBounds,
  ): Promise<Map<K, T>> {
    return resultsByKey(await this.#select(id, parameter, rowBounds), mapKey) as Map<K, T>;
  }

  /** Streams the results. It holds a connection until it is read to its end or left. */
  selectCursor<T = unknown>(id: string, parameter?: unknown, rowBounds?: RowBounds): AsyncIterable<T> {
    try {
      const statement = this.configuration.compilation.statement(id);
      const executor = this.executor();
      const call = { statement, parameter, rowBounds, dialect: executor.dataSource.dialect };
      return selectCursor(executor, call, statement.planFor()) as AsyncIterable<T>;
    } catch (error) {
      return failedCursor(error as Error);
    }
  }

  /** Streams the results to a handler. */
  select<T = unknown>(id: string, parameter: unknown, handler: ResultHandler<T>, rowBounds?: RowBounds): Promise<void> {
    return handleResults(this.selectCursor(id, parameter, rowBounds), handler);
  }

  /** Gives the number of rows; under BATCH, -1. */
  insert(id: string, parameter?: unknown): Promise<number> {
    return this.update(id, parameter);
  }

  /** Gives the number of rows matched; under BATCH, -1. */
  async update(id: string, parameter?: unknown): Promise<number> {
    const statement = this.configuration.compilation.statement(id);
    const executor = this.executor();
    const call = { statement, parameter, dialect: executor.dataSource.dialect };
    return await write(executor, call, this.#batches, Number);
  }

  /** Gives the number of rows; under BATCH, -1. */
  delete(id: string, parameter?: unknown): Promise<number> {
    return this.update(id, parameter);
  }

  /** Sends the writes that BATCH holds back. */
  async flushStatements(): Promise<BatchResult[]> {
    return await flushStatements(this.executor());
  }

  /** Empties the session cache, which `localCacheScope: 'SESSION'` keeps. */
  clearCache(): void {
    const { session } = this.executor();
    if (session) session.results = undefined;
  }
}
