import { CannotAcquireLockError } from '../../errors';
import type { Sql } from '../sql';
import type { Lock } from './lock';

/**
 * SQLite's one lock ends with each transaction, and some migrations run outside any. So this holds a write transaction
 * on an empty database beside the real one. The file stays: to delete it would let two processes lock two files.
 */
export async function fileLock(sql: Sql): Promise<Lock> {
  const file = await sql.value("SELECT file FROM pragma_database_list WHERE name = 'main'");
  await sql.run('ATTACH ? AS beside', `${String(file)}-migrations`);
  await sql.command('PRAGMA beside.journal_mode = memory');
  const release = (): Promise<unknown> => sql.command('ROLLBACK');
  const attempt = async (): Promise<boolean> => {
    await sql.command('BEGIN');
    try {
      const writing = sql.command('PRAGMA beside.user_version = 1');
      // The connection would otherwise go on trying by itself.
      await Promise.all([writing, sql.connection.cancel()]);
      return true;
    } catch (error) {
      if (!(error instanceof CannotAcquireLockError)) throw error;
      await release();
      return false;
    }
  };
  return { attempt, renew: () => Promise.resolve(), release };
}
