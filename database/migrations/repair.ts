import { located } from '../../support';
import { type History, type HistoryRow, nextRank } from './history';
import type { Migration } from './migration';
import { MigrationError } from './migration-error';
import type { MigrationOptions } from './options';
import { isExcused } from './problems';
import type { Sql } from './sql';
import { standingsOf } from './states';

/** Makes the history agree with the files, and changes nothing else. Gives a line for each thing that it did. */
export async function repairHistory(
  sql: Sql,
  history: History,
  rows: readonly HistoryRow[],
  migrations: readonly Migration[],
  options: MigrationOptions,
): Promise<string[]> {
  const done: string[] = [];
  for (const row of rows.filter(({ success }) => !success)) {
    await history.remove(sql, row);
    done.push(
      located({ file: row.script }, 'Its failed run is forgotten. What that left in the database is still there.'),
    );
  }
  const kept = rows.filter(({ success }) => success);
  let rank = nextRank(kept);
  for (const standing of standingsOf(migrations, kept, { outOfOrder: true, target: 'latest' })) {
    const { state, row, migration } = standing;
    if (row && migration && state === 'edited') {
      await history.realign(sql, row, migration);
      done.push(located(migration, 'The history now has its checksum and description. It was not run again.'));
    }
    if (!row || (state !== 'missing' && state !== 'future') || isExcused(standing, options)) continue;
    if (migrations.length === 0) {
      throw new MigrationError(
        'No migration was found, so all would be marked as deleted. Check spring.flyway.locations.',
      );
    }
    await history.add(sql, rank++, { ...row, type: 'DELETE' });
    done.push(located({ file: row.script }, 'It is marked as deleted.'));
  }
  return done;
}
