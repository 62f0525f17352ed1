import { posix } from 'node:path';
import { groupBy, located, type Resource } from '../../support';
import { log } from './log';
import { refuse } from './migration-error';
import type { Naming } from './options';
import { compareVersions, parseVersion, plainVersion } from './version';

/** A file at one of the locations. */
export interface FoundFile extends Resource {
  /** Its path below the location. */
  readonly script: string;
}

/** What a file and its rows in the history have in common. */
export interface Identity {
  /** A repeatable migration has none. */
  readonly version: string | undefined;
  readonly description: string;
}

export interface MigrationFile extends FoundFile, Identity {
  /** The `.conf` file beside it. */
  readonly conf: FoundFile | undefined;
}

const MAX_VERSION = 50;
const MAX_DESCRIPTION = 200;
const CALLBACK = /^(?:before|after|createSchema)[A-Z_.]/;

export function keyOf({ version, description }: Identity): string {
  return version === undefined ? `R${description}` : `V${plainVersion(version)}`;
}

/** Versions first, and then repeatable migrations by description. */
export function inRunningOrder(a: Identity, b: Identity): number {
  if (a.version === undefined && b.version === undefined) return a.description < b.description ? -1 : 1;
  if (a.version === undefined || b.version === undefined) return a.version === undefined ? 1 : -1;
  return compareVersions(a.version, b.version);
}

function fitted(description: string): string {
  return description.length > MAX_DESCRIPTION ? `${description.slice(0, MAX_DESCRIPTION - 3)}...` : description;
}

function identityOf(stem: string, { versionedPrefix, repeatablePrefix, separator }: Naming): Identity | undefined {
  const [head = '', ...rest] = stem.split(separator);
  const description = fitted(rest.join(separator).replaceAll('_', ' '));
  if (head === repeatablePrefix) return { version: undefined, description };
  const version = head.startsWith(versionedPrefix) ? parseVersion(head.slice(versionedPrefix.length)) : undefined;
  return version === undefined ? undefined : { version, description };
}

/** Why a file is not run. Nothing for one that nobody would expect to be, such as a README or an undo script. */
function complaintAbout(name: string, hasSuffix: boolean, naming: Naming): string | undefined {
  const { versionedPrefix, repeatablePrefix, separator, suffixes } = naming;
  if (/^U\d/.test(name) || (!hasSuffix && !identityOf(name, naming))) return undefined;
  if (CALLBACK.test(name)) return 'Callbacks are not supported. Make it a repeatable migration.';
  if (/^B\d/.test(name)) return 'Baseline migrations are not supported. Keep the versions that it stands for.';
  const rest = `${separator}description${suffixes[0]}`;
  return `Name it like ${versionedPrefix}1.2${rest} or ${repeatablePrefix}${rest}.`;
}

function clashes(files: readonly MigrationFile[]): string[] {
  return [...groupBy(files, keyOf).values()].flatMap(([first, ...others]) =>
    others.map((other) => {
      const what = other.version === undefined ? 'description' : 'version';
      return located(other, `This has the same ${what} as ${first!.file}. Change that of the one that has not run.`);
    }),
  );
}

/** The migrations among the files, in the order in which they run. */
export function migrationsAmong(found: readonly FoundFile[], naming: Naming): MigrationFile[] {
  const byFile = new Map(found.map((each) => [each.name ?? each.file, each]));
  const files: MigrationFile[] = [];
  const problems: string[] = [];
  for (const [key, each] of byFile) {
    if (key.endsWith('.conf') && byFile.has(key.slice(0, -'.conf'.length))) continue;
    const name = posix.basename(each.script);
    const suffix = naming.suffixes.find((ending) => name.toLowerCase().endsWith(ending.toLowerCase()));
    const identity = suffix === undefined ? undefined : identityOf(name.slice(0, -suffix.length), naming);
    if (identity) {
      files.push({ ...each, ...identity, conf: byFile.get(`${key}.conf`) });
      continue;
    }
    const complaint = complaintAbout(name, suffix !== undefined, naming);
    if (complaint && naming.isStrict) problems.push(located(each, `This file cannot be run. ${complaint}`));
    else if (complaint) log.log('warn', located(each, `This file is not run. ${complaint}`));
  }
  for (const file of files.filter(({ version = '' }) => version.length > MAX_VERSION)) {
    problems.push(located(file, `The history holds versions of up to ${MAX_VERSION} characters. Shorten this one.`));
  }
  refuse([...problems, ...clashes(files)]);
  return files.sort(inRunningOrder);
}
