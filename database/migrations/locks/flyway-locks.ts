// The locks that Flyway takes, so that it and we wait for each other. `table` is the history's, quoted and qualified.
import type { Sql } from '../sql';
import type { Lock } from './lock';

const FLYWAY_IN_ASCII = Buffer.from('Flyway').readUIntBE(0, 6);

/** Java's `String.hashCode`. */
function hashOf(text: string): number {
  return text.split('').reduce((hash, unit) => (Math.imul(hash, 31) + unit.charCodeAt(0)) | 0, 0);
}

/**
 * The lock of a transaction, since a pooler may give a session to others between transactions. CREATE INDEX
 * CONCURRENTLY waits for every transaction that it sees with a snapshot, so neither holder nor waiter may keep one.
 * A waiter therefore polls, and the holder runs nothing but SHOW, which takes none and drops that of the last select.
 */
export function advisoryLock(sql: Sql, table: string): Lock {
  const renew = (): Promise<unknown> => sql.command('SHOW transaction_isolation');
  const release = (): Promise<unknown> => sql.command('ROLLBACK');
  const attempt = async (): Promise<boolean> => {
    await sql.command('BEGIN ISOLATION LEVEL READ COMMITTED');
    if (!(await sql.value(`SELECT pg_catalog.pg_try_advisory_xact_lock(${FLYWAY_IN_ASCII + hashOf(table)})`))) {
      await release();
      return false;
    }
    await sql.command(`SELECT pg_catalog.set_config(name, '0', true) FROM pg_catalog.pg_settings
      WHERE name IN ('idle_in_transaction_session_timeout', 'transaction_timeout')`);
    await renew();
    return true;
  };
  return { attempt, renew, release };
}

export function namedLock(sql: Sql, table: string): Lock {
  const name = `'Flyway-${hashOf(table)}'`;
  return {
    attempt: async () => Number(await sql.value(`SELECT GET_LOCK(${name}, 0)`)) === 1,
    renew: () => sql.command('DO 1'),
    release: () => sql.command(`DO RELEASE_LOCK(${name})`),
  };
}
