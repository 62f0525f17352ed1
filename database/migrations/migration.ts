import { posix } from 'node:path';
import { located } from '../../support';
import { readScript, type Script, scriptOf } from '../script/read-script';
import { checksumOf } from './checksum';
import { readConf } from './conf-file';
import type { Identity, MigrationFile } from './file-names';
import type { MigrationOptions } from './options';
import { fillPlaceholders } from './placeholders';
import type { Place } from './sessions';

/** A file that has been read for one database. */
export interface Migration extends Identity {
  /** For messages. */
  readonly file: string;
  /** Its path below its location. */
  readonly script: string;
  /** The text as it stands in the file. */
  readonly written: string;
  /** With the placeholders filled. */
  readonly sql: Script;
  readonly checksum: number;
  readonly executeInTransaction: boolean | undefined;
  /** What keeps it from running. */
  readonly problems: readonly string[];
}

const CANNOT_FILL = 'This file is not UTF-8, so its placeholders cannot be filled. Save it as UTF-8.';

function localTime(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace('T', ' ');
}

function builtInPlaceholders({ script }: MigrationFile, place: Place, table: string): Record<string, string> {
  return {
    defaultSchema: place.schema,
    user: place.user,
    database: place.database,
    timestamp: localTime(),
    filename: posix.basename(script),
    workingDirectory: process.cwd(),
    table,
    environment: 'default',
  };
}

export function readMigration(found: MigrationFile, place: Place, options: MigrationOptions): Migration {
  const { file, script, version, description } = found;
  const { encoding, placeholderReplacement, executeInTransaction, problems } = readConf(found.conf, options);
  const written = readScript(file, found.bytes, place.dialect, encoding);
  let sql = written;
  if (placeholderReplacement) {
    const filled = fillPlaceholders(written, options.placeholders, builtInPlaceholders(found, place, options.table));
    problems.push(...filled.problems);
    if (filled.text !== written.text) {
      sql = { ...scriptOf(file, filled.text, place.dialect), lineInFile: filled.lineInFile };
    }
    if (sql !== written && written.isBinary) problems.push(located(found, CANNOT_FILL));
  }
  // A repeatable migration runs again when the value of a placeholder changes.
  const checksum = checksumOf(version === undefined ? sql.text : written.text);
  return { file, script, version, description, written: written.text, sql, checksum, executeInTransaction, problems };
}
