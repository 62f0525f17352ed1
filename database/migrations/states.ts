// Sets the files against the history.
import { checksumOf } from './checksum';
import { inRunningOrder, keyOf } from './file-names';
import { type HistoryRow, UNFINISHED } from './history';
import type { Migration } from './migration';
import { MigrationError } from './migration-error';
import type { MigrationOptions } from './options';
import { compareVersions, highestVersion } from './version';

/** docs/migrations.md says what each means. */
export type State =
  | 'applied'
  | 'baseline'
  | 'below baseline'
  | 'pending'
  | 'outdated'
  | 'above target'
  | 'ignored'
  | 'edited'
  | 'missing'
  | 'future'
  | 'failed'
  | 'interrupted'
  | 'running';

/** One migration, which has a file, a row, or both. */
export interface Standing {
  readonly state: State;
  readonly migration?: Migration | undefined;
  readonly row?: HistoryRow | undefined;
  /** Whether Flyway, which does not see the row of an interrupted migration, has since run that itself. */
  readonly wasRerun?: boolean;
}

const isBaseline = ({ type }: HistoryRow): boolean => type.endsWith('BASELINE');

export const isDue = ({ state }: Standing): boolean => state === 'pending' || state === 'outdated';

function isOvertaken(unfinished: HistoryRow, rows: readonly HistoryRow[]): boolean {
  const last = rows.findLast((row) => row !== unfinished && keyOf(row) === keyOf(unfinished));
  return last?.type === 'SQL' && (unfinished.version !== undefined || last.checksum === unfinished.checksum);
}

/** The rows that still count: not those that a later one deletes or undoes, nor the earlier runs of a repeatable one. */
function rowsInForce(rows: readonly HistoryRow[]): HistoryRow[] {
  const latest = new Map<string, HistoryRow>();
  for (const row of rows.filter(({ success, type }) => success && type !== 'SCHEMA')) {
    if (row.type === 'DELETE' || row.type.startsWith('UNDO')) latest.delete(keyOf(row));
    else latest.set(keyOf(row), row);
  }
  return [...latest.values()];
}

function stateOfApplied(row: HistoryRow, migration: Migration | undefined, files: readonly Migration[]): State {
  if (isBaseline(row)) return 'baseline';
  if (!migration) {
    // One that was written in Java has no file here.
    if (row.type !== 'SQL') return 'applied';
    return files.length > 0 && compareVersions(row.version, highestVersion(files)) > 0 ? 'future' : 'missing';
  }
  if (row.version === undefined) {
    // Older releases of Flyway took the checksum before they filled the placeholders.
    return row.checksum === migration.checksum || row.checksum === checksumOf(migration.written)
      ? 'applied'
      : 'outdated';
  }
  const isSame = row.type === 'SQL' && row.checksum === migration.checksum && row.description === migration.description;
  return isSame ? 'applied' : 'edited';
}

function stateOfNew({ version }: Migration, applied: readonly HistoryRow[], outOfOrder: boolean): State {
  if (version === undefined) return 'pending';
  if (compareVersions(version, highestVersion(applied.filter(isBaseline))) <= 0) return 'below baseline';
  return outOfOrder || compareVersions(version, highestVersion(applied)) > 0 ? 'pending' : 'ignored';
}

/** Holds back what `target` does not reach. */
function upTo(target: string, standings: readonly Standing[], applied: readonly HistoryRow[]): readonly Standing[] {
  if (target === 'latest') return standings;
  const versions = standings.map(({ row, migration }) => (row ?? migration)?.version);
  if (/^\d/.test(target) && !versions.some((version) => compareVersions(version, target) === 0)) {
    throw new MigrationError(`spring.flyway.target is ${target}, but no migration has that version.`);
  }
  const next = standings.find(isDue);
  const limit = target === 'current' ? highestVersion(applied) : target;
  return standings.map((standing, index) => {
    const isBeyond = target === 'next' ? standing !== next : compareVersions(versions[index], limit) > 0;
    return isDue(standing) && isBeyond ? { ...standing, state: 'above target' } : standing;
  });
}

/** Every migration with its state, in the order of running. */
export function standingsOf(
  files: readonly Migration[],
  rows: readonly HistoryRow[],
  { outOfOrder, target }: Pick<MigrationOptions, 'outOfOrder' | 'target'>,
): readonly Standing[] {
  const byKey = new Map(files.map((migration) => [keyOf(migration), migration]));
  const failed = rows.filter((row) => !row.success);
  const failedKeys = new Set(failed.map(keyOf));
  const applied = rowsInForce(rows);
  const known = new Set([...failedKeys, ...applied.map(keyOf)]);
  const standings: Standing[] = [];
  for (const row of failed) {
    const migration = byKey.get(keyOf(row));
    if (row.rank !== UNFINISHED) standings.push({ state: 'failed', row, migration });
    else standings.push({ state: 'interrupted', row, migration, wasRerun: isOvertaken(row, rows) });
  }
  for (const row of applied.filter((each) => !failedKeys.has(keyOf(each)))) {
    const migration = byKey.get(keyOf(row));
    standings.push({ state: stateOfApplied(row, migration, files), row, migration });
  }
  for (const migration of files.filter((each) => !known.has(keyOf(each)))) {
    standings.push({ state: stateOfNew(migration, applied, outOfOrder), migration });
  }
  standings.sort((a, b) => inRunningOrder(a.row ?? a.migration!, b.row ?? b.migration!));
  return upTo(target, standings, applied);
}

/** The version that the schema is at. */
export function currentVersion(standings: readonly Standing[]): string | undefined {
  return highestVersion(standings.flatMap(({ row }) => (row?.success ? row : [])));
}
