import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../support';
import { log } from '../log';
import { MigrationError } from '../migration-error';
import type { Sessions } from '../sessions';
import type { Sql } from '../sql';
import { fileLock } from './file-lock';
import { advisoryLock, namedLock } from './flyway-locks';
import { galeraLease } from './galera-lease';
import { type Lock, type LockOptions, POLL_MS } from './lock';

/** Rejects unless the lock is still held. */
export type ConfirmLock = () => Promise<void>;

/** Another instance held the lock for all of the time that was allowed. */
export class LockBusyError extends MigrationError {}

const RENEW_MS = 1000;

async function lockOn(sql: Sql, sessions: Sessions, options: LockOptions): Promise<Lock> {
  const { dialect, isGalera } = sessions.place;
  if (dialect === 'sqlite') return fileLock(sql);
  if (isGalera) return galeraLease(sql, sessions, options);
  return (dialect === 'mysql' ? namedLock : advisoryLock)(sql, sessions.qualified(options.table));
}

async function acquire(lock: Lock, table: string, waitMs: number): Promise<void> {
  const deadline = performance.now() + waitMs;
  for (let attempts = 0; !(await lock.attempt()); attempts++) {
    if (performance.now() >= deadline) {
      const remedy = 'Start again when it is done, or raise spring.flyway.lock-retry-count.';
      throw new LockBusyError(`Another instance still holds the lock on ${table} after ${waitMs / 1000} s. ${remedy}`);
    }
    if (attempts === 0) log.log('info', `Waiting for another instance, which holds the lock on ${table}.`);
    await sleep(POLL_MS);
  }
}

async function hold<T>(lock: Lock, work: (confirm: ConfirmLock) => Promise<T>): Promise<T> {
  let loss: unknown;
  let renewed = Promise.resolve();
  // The connection does one thing at a time.
  const renewAfter = async (previous: Promise<void>): Promise<void> => {
    await previous;
    try {
      if (!loss) await lock.renew();
    } catch (error) {
      loss = error;
    }
  };
  const renew = (): void => {
    renewed = renewAfter(renewed);
  };
  const confirm = async (): Promise<void> => {
    renew();
    await renewed;
    if (loss) throw new MigrationError(`The lock was lost (${messageOf(loss)}). Start again.`, { cause: loss });
  };
  const timer = setInterval(renew, RENEW_MS);
  try {
    return await work(confirm);
  } finally {
    clearInterval(timer);
    await renewed;
    // It ends with its connection all the same, and the outcome of the work matters more.
    await lock.release().catch((error: unknown) => log.log('warn', `Releasing the lock failed. ${messageOf(error)}`));
  }
}

/** Runs `work` while no other instance migrates. */
export async function withLock<T>(
  sessions: Sessions,
  options: LockOptions,
  work: (confirm: ConfirmLock) => Promise<T>,
): Promise<T> {
  if (!sessions.isShared) return work(() => Promise.resolve());
  const sql = await sessions.openAside();
  try {
    const lock = await lockOn(sql, sessions, options);
    await acquire(lock, options.table, options.lockWaitMs);
    return await hold(lock, work);
  } finally {
    await sql.connection.close();
  }
}
