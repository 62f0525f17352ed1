import { type Done, failed } from '../done';
import { log } from '../log';
import type { TransactionMode } from '../transaction/isolation';
import { beginOn } from './begin-on';
import type { Pool } from './pool';
import type { PooledConnection } from './pooled-connection';

/** How long a replica that failed is left alone. */
const REST_MS = 5000;

/** Replicas that take turns at serving read-only transactions, with the primary behind them. */
export class Replicas {
  readonly #replicas: { readonly pool: Pool; restsUntil: number }[];
  readonly #primary: Pool;
  #turn = 0;

  constructor(replicas: readonly Pool[], primary: Pool) {
    this.#replicas = replicas.map((pool) => ({ pool, restsUntil: 0 }));
    this.#primary = primary;
  }

  begin(holder: string, mode: TransactionMode, done: Done<PooledConnection>, attempts = this.#replicas.length): void {
    const now = performance.now();
    const available = this.#replicas.filter(({ restsUntil }) => restsUntil <= now);
    const replica = attempts > 0 ? available[this.#turn++ % available.length] : undefined;
    if (!replica) return beginOn(this.#primary, holder, mode, done);
    beginOn(replica.pool, holder, mode, (connection) => {
      if (!failed(connection) || replica.pool.isClosed) return done(connection);
      if (replica.restsUntil <= now) {
        log.log('warn', `A replica is passed over for ${REST_MS / 1000} s. ${connection.message}`);
      }
      replica.restsUntil = performance.now() + REST_MS;
      this.begin(holder, mode, done, attempts - 1);
    });
  }
}
