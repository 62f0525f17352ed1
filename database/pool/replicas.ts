import { type Done, failed } from '../driver';
import { log } from '../log';
import type { TransactionMode } from '../transaction/definition';
import type { Pool } from './pool';
import type { PooledConnection } from './pooled-connection';

/** How long a replica that failed is left alone. */
const REST_MS = 5000;

/** Replicas that take turns at serving read-only transactions, with the primary behind them. */
export class Replicas {
  readonly #primary: Pool;
  readonly #restsUntil = new Map<Pool, number>();
  #turn = 0;

  constructor(
    readonly pools: readonly Pool[],
    primary: Pool,
  ) {
    this.#primary = primary;
  }

  begin(holder: string, mode: TransactionMode, done: Done<PooledConnection>, attempts = this.pools.length): void {
    const now = performance.now();
    const isRested = (pool: Pool): boolean => (this.#restsUntil.get(pool) ?? 0) <= now;
    const available = this.pools.filter(isRested);
    const replica = attempts > 0 ? available[this.#turn++ % available.length] : undefined;
    if (!replica) return this.#primary.begin(holder, mode, done);
    const begun: Done<PooledConnection> = (connection) => {
      if (!failed(connection) || replica.isClosed || mode.abort?.error) return done(connection);
      if (isRested(replica)) log.log('warn', `A replica is passed over for ${REST_MS / 1000} s. ${connection.message}`);
      this.#restsUntil.set(replica, performance.now() + REST_MS);
      this.begin(holder, mode, done, attempts - 1);
    };
    // Only the answer to BEGIN shows in time that another server must serve.
    replica.begin(holder, mode, begun, true);
  }
}
