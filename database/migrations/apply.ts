// Runs one migration, in such a way that however it ends, the history tells the truth.
import { located, messageOf } from '../../support';
import { DataAccessError } from '../errors';
import { runSteps } from '../run-script';
import { quoteName } from '../sql/quote-name';
import { type Entry, type History, UNFINISHED } from './history';
import type { ConfirmLock } from './locks/with-lock';
import { log } from './log';
import type { Migration } from './migration';
import { MigrationError } from './migration-error';
import type { Plan } from './plan';
import { CLEAN_UP } from './problems';
import type { Sessions } from './sessions';
import type { Sql } from './sql';

interface Run {
  readonly sessions: Sessions;
  readonly history: History;
  readonly confirmLock: ConfirmLock;
  readonly plan: Plan;
  readonly rank: number;
}

/** PostgreSQL's codes for a statement that refuses a transaction, and for a new enum value that is not yet committed. */
const NEEDS_NO_TRANSACTION = ['25001', '2D000', '55P04'];

function entryOf({ version, description, script, checksum }: Migration, success: boolean): Entry {
  return { version, description, type: 'SQL', script, checksum, success };
}

function stopwatch(): () => number {
  const start = performance.now();
  return () => Math.round(performance.now() - start);
}

function failure({ file }: Migration, cause: unknown, outcome: string): MigrationError {
  const reason = messageOf(cause);
  return new MigrationError(`${reason.startsWith(file) ? reason : located({ file }, reason)}\n${outcome}`, { cause });
}

/** Leaves the transaction open, if there is one. */
async function runStatements(sql: Sql, { sessions, plan }: Run): Promise<void> {
  await sessions.enterSchema(sql);
  for (const statement of plan.before) await sql.command(statement);
  if (plan.inTransaction) await sql.begin();
  await runSteps(sql.connection, sql.dialect.name, plan.migration.sql, { skipped: plan.skipped });
}

function afterRollback({ file }: Migration, error: unknown): string {
  const { code = '' } = ((error instanceof DataAccessError && error.cause) || {}) as { code?: string };
  const remedy = NEEDS_NO_TRANSACTION.includes(code)
    ? `Split the file there, or write executeInTransaction=false in ${file}.conf.`
    : 'Correct the cause, and start again.';
  return `The migration was rolled back, and has left nothing. ${remedy}`;
}

/** The changes and their row in the history commit together. */
async function applyAtomically(sql: Sql, run: Run): Promise<void> {
  const { sessions, history, plan, rank } = run;
  const { migration } = plan;
  const elapsed = stopwatch();
  try {
    await runStatements(sql, run);
    await run.confirmLock();
    if (sql.dialect.name === 'postgresql') {
      // The migration may have taken a role that cannot write the history.
      await sql.command(`SET LOCAL SESSION AUTHORIZATION DEFAULT; SET LOCAL ROLE ${quoteName(sessions.place.user)}`);
    }
    await history.add(sql, rank, entryOf(migration, true), elapsed());
  } catch (error) {
    throw failure(migration, error, afterRollback(migration, error));
  }
  await sql.commitIfOpen().catch((error: unknown) => {
    const unknown = 'It has been applied wholly or not at all, and the history knows which. Start again.';
    throw failure(migration, error, sql.connection.state === 'lost' ? unknown : afterRollback(migration, error));
  });
}

/** The migration stands in the history as failed from before its first statement until after its last. */
async function applyMarked(run: Run): Promise<void> {
  const { sessions, history, plan, rank } = run;
  const entry = entryOf(plan.migration, false);
  const elapsed = stopwatch();
  const failed = await sessions.use(async (sql) => {
    await history.add(sql, UNFINISHED, entry);
    try {
      await runStatements(sql, run);
      await sql.commitIfOpen();
      return undefined;
    } catch (error) {
      return failure(
        plan.migration,
        error,
        `The migration is recorded as failed, and may be half applied. ${CLEAN_UP}`,
      );
    }
  });
  try {
    const wasThere = await sessions.use((sql) => history.finish(sql, entry, rank, !failed, elapsed()));
    if (!wasThere) throw new MigrationError('Its row in the history was changed while it ran.');
  } catch (error) {
    const remedy = `All its statements have run, but that could not be recorded, so it counts as failed. ${CLEAN_UP}`;
    if (!failed) throw failure(plan.migration, error, remedy);
    log.log('warn', `The history keeps ${plan.migration.file} as interrupted. ${messageOf(error)}`);
  }
  if (failed) throw failed;
}

export async function apply(run: Run): Promise<void> {
  const { sessions, plan } = run;
  await run.confirmLock();
  // On MySQL, even a plain write may reach a table that cannot roll back.
  if (plan.inTransaction && sessions.place.dialect !== 'mysql') await sessions.use((sql) => applyAtomically(sql, run));
  else await applyMarked(run);
}
