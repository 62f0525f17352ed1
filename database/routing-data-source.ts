import { ConfigurationError, ContextSlot, didYouMean } from '../support';
import { DataSource } from './data-source';
import type { PoolStats } from './data-source-options';
import type { Dialect } from './dialect';
import { keepWithin } from './keep-within';
import { warnOfUnsent } from './plain/unsent-writes';
import type { PooledDataSource } from './pooled-data-source';
import type { Column, Query, QueryResult } from './query';

const chosenName = new ContextSlot<string>();

/** Runs `work` with the data source of this name in place of the primary one. */
export function useDataSource<T>(name: string, work: () => T): T {
  return keepWithin((part) => chosenName.run(name, part), work);
}

/** One database, or several named ones, of which `useDataSource` chooses one. */
export class RoutingDataSource extends DataSource {
  readonly #targets: readonly PooledDataSource[];
  readonly #primary: PooledDataSource;

  /** A lone database has no name, and is the primary one. */
  constructor(targets: readonly PooledDataSource[], primary?: string) {
    super();
    this.#targets = targets;
    this.#primary = this.#named(primary);
    // So that `const { sql } = dataSource` works.
    this.sql = this.sql.bind(this);
  }

  get dialect(): Dialect {
    return this.resolve().dialect;
  }

  resolve(): PooledDataSource {
    if (this.#primary.name === undefined) return this.#primary;
    const name = chosenName.get();
    return name === undefined ? this.#primary : this.#named(name);
  }

  execute(query: Query): Promise<QueryResult> {
    return this.resolve().execute(query);
  }

  describe(query: Query): Promise<readonly Column[]> {
    return this.resolve().describe(query);
  }

  async checkConnection(): Promise<void> {
    await Promise.all(this.#targets.map((target) => target.checkConnection()));
  }

  override stats(): PoolStats {
    const targets = chosenName.get() === undefined ? this.#targets : [this.resolve()];
    const all = targets.flatMap((target) => target.pools).map((pool) => pool.stats());
    const sum = (key: keyof PoolStats): number => all.reduce((total, stats) => total + stats[key], 0);
    return { max: sum('max'), open: sum('open'), idle: sum('idle'), waiting: sum('waiting') };
  }

  async close(): Promise<void> {
    await Promise.all(this.#targets.map((target) => target.close()));
    warnOfUnsent(this);
  }

  #named(name: string | undefined): PooledDataSource {
    for (const target of this.#targets) if (target.name === name) return target;
    const names = this.#targets.map((target) => String(target.name));
    const known = `Under dynamic.datasource there are: ${names.join(', ')}.`;
    throw new ConfigurationError(`No data source is named ${name}. ${known}${didYouMean(String(name), names)}`);
  }
}
