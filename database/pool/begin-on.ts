import { type Done, failed } from '../done';
import type { TransactionMode } from '../transaction/isolation';
import type { Pool } from './pool';
import type { PooledConnection } from './pooled-connection';

/** Borrows a connection and begins a transaction on it. */
export function beginOn(pool: Pool, holder: string, mode: TransactionMode, done: Done<PooledConnection>): void {
  pool.acquire(holder, (connection) => {
    if (failed(connection)) return done(connection);
    connection.raw.begin(mode, (error) => {
      if (!error) return done(connection);
      // It died in the pool, unnoticed. Nothing has been done on it, so another can take its place.
      const wasDead = connection.raw.state === 'lost' && !connection.isNew;
      // A part of the mode may have been set, and must not reach the next borrower.
      connection.retired = true;
      pool.release(connection);
      if (wasDead) beginOn(pool, holder, mode, done);
      else done(error);
    });
  });
}
