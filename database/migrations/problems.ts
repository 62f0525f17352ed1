// What the states of migrations mean to the user, and what to do about them.
import { located } from '../../support';
import { firstAddedLine } from './checksum';
import type { HistoryRow } from './history';
import type { Migration } from './migration';
import type { MigrationOptions } from './options';
import type { Standing, State } from './states';

const REPAIR = '`beanbatis migrate repair`';

export const CLEAN_UP = `Undo what it has done, correct the cause, run ${REPAIR}, and start again.`;

export const hasFailed = ({ state }: Standing): boolean => state === 'failed' || state === 'interrupted';

function edited(row: HistoryRow, { file, written, checksum, description }: Migration): string {
  const orRepair = `If the database already matches the file, run ${REPAIR}.`;
  if (row.type !== 'SQL') {
    const problem = `Version ${row.version} was applied by ${row.script}, of type ${row.type}, and not by this file.`;
    return located({ file }, `${problem} Give the file another version. ${orRepair}`);
  }
  if (row.checksum === checksum) {
    const problem = `Its description is "${description}", but version ${row.version} was applied as "${row.description}".`;
    return located({ file }, `${problem} Name it ${row.script} again. ${orRepair}`);
  }
  const line = firstAddedLine(written, row.checksum);
  const sums = `its checksum was ${row.checksum ?? 'empty'}, and is now ${checksum}`;
  const since = `since version ${row.version} was applied at ${row.installedOn} (${sums})`;
  const problem =
    line === undefined
      ? `The file has been edited ${since}. A checksum cannot tell the line, but your version control can.`
      : `The text from this line on has been added ${since}.`;
  return located({ file, line }, `${problem} Restore the file, and put the change in a new migration. ${orRepair}`);
}

function failed({ installedOn }: HistoryRow): string {
  const problem = `This migration failed or was interrupted at ${installedOn}, and may be half applied.`;
  return `${problem} The history keeps no line or cause, so look in the log of that run. ${CLEAN_UP}`;
}

function interrupted({ installedOn }: HistoryRow, wasRerun: boolean): string {
  const problem = `This migration began at ${installedOn} and was interrupted`;
  if (!wasRerun) return `${problem}, so it has failed and may be half applied. ${CLEAN_UP}`;
  const remedy = `Undo what was done twice, run ${REPAIR}, and start again.`;
  return `${problem}. Flyway has since run it from the start, so its first statements may have run twice. ${remedy}`;
}

/** Undefined for a state that needs nothing done. */
export function problemOf({ state, row, migration, wasRerun = false }: Standing): string | undefined {
  const say = (message: string): string => located({ file: migration?.file ?? row!.script }, message);
  switch (state) {
    case 'failed':
      return say(failed(row!));
    case 'interrupted':
      return say(interrupted(row!, wasRerun));
    case 'edited':
      return edited(row!, migration!);
    case 'missing':
      return say(
        `This migration was applied, but its file is missing. Restore it or, if it is gone for good, run ${REPAIR}.`,
      );
    case 'future':
      return say(`The database has version ${row!.version}, which is newer than every migration here.`);
    case 'ignored':
      return say(
        'This migration has not run, but a later version has. Give it a higher version, or set spring.flyway.out-of-order to true.',
      );
    case 'pending':
    case 'outdated':
      return say(`This migration is ${state}. Run \`beanbatis migrate\`.`);
    default:
      return undefined;
  }
}

/** Whether `ignore-migration-patterns` lets its state pass. */
export function isExcused({ state, row, migration }: Standing, { ignorePatterns }: MigrationOptions): boolean {
  const kind = (row ?? migration)?.version === undefined ? 'repeatable' : 'versioned';
  const status: State = state === 'outdated' ? 'pending' : state;
  if (!['missing', 'pending', 'ignored', 'future'].includes(status)) return false;
  const matching = [`${kind}:${status}`, `${kind}:*`, `*:${status}`, '*:*'];
  return ignorePatterns.some((pattern) => matching.includes(pattern));
}
