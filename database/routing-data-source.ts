import { ContextSlot } from '../support/context-slot';
import { didYouMean } from '../support/did-you-mean';
import { ConfigurationError } from '../support/errors';
import { DataSource } from './data-source';
import type { Dialect } from './dialect';
import type { PooledDataSource } from './pooled-data-source';
import type { Column, Query, QueryResult, ResultSet } from './query';

const chosenName = new ContextSlot<string>();

/** Runs `work` with the data source of this name in place of the primary one. */
export function useDataSource<T>(name: string, work: () => T): T {
  return chosenName.run(name, work);
}

/** Several named data sources, of which `useDataSource` chooses one. */
export class RoutingDataSource extends DataSource {
  readonly #targets: ReadonlyMap<string, PooledDataSource>;
  readonly #primary: PooledDataSource;

  constructor(targets: ReadonlyMap<string, PooledDataSource>, primary: string) {
    super();
    this.#targets = targets;
    this.#primary = this.#named(primary);
  }

  get dialect(): Dialect {
    return this.resolve().dialect;
  }

  resolve(): PooledDataSource {
    const name = chosenName.get();
    return name === undefined ? this.#primary : this.#named(name);
  }

  execute(query: Query): Promise<QueryResult> {
    return this.resolve().execute(query);
  }

  stream(query: Query): AsyncIterable<ResultSet> {
    return this.resolve().stream(query);
  }

  describe(query: Query): Promise<readonly Column[]> {
    return this.resolve().describe(query);
  }

  async checkConnection(): Promise<void> {
    await Promise.all(Array.from(this.#targets.values(), (target) => target.checkConnection()));
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#targets.values(), (target) => target.close()));
  }

  #named(name: string): PooledDataSource {
    const target = this.#targets.get(name);
    if (target) return target;
    const names = [...this.#targets.keys()];
    const known = `Under dynamic.datasource there are: ${names.join(', ')}.`;
    throw new ConfigurationError(`No data source is named ${name}. ${known}${didYouMean(name, names)}`);
  }
}
