// One file for each batch of questions: a checksum, then the answers and all that they were worked out from.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { digest, foldersUpFrom, isFile, messageOf } from '../../support';
import { log } from '../log';
import type { FlatGraph } from './flat-graph';
import { type Observations, stillHold } from './inputs';

interface Entry {
  readonly observations: Observations;
  readonly answers: FlatGraph;
}

/** Where the answers to `key` are kept for a project. Never in a shared folder: they name modules that get loaded. */
export function cacheFileOf(project: string, key: unknown): string | undefined {
  const folders = foldersUpFrom(project).map((folder) => join(folder, 'node_modules'));
  const modules = folders.find(existsSync);
  return modules && join(modules, '.cache', 'beanbatis', digest(JSON.stringify(key)));
}

/** The stored answers, if they are whole and nothing has changed that they came from. */
export function readAnswers(file: string): FlatGraph | undefined {
  try {
    if (!isFile(file)) return undefined;
    const [checksum, text = ''] = readFileSync(file, 'utf8').split('\n');
    if (checksum !== digest(text)) throw new Error('It is damaged.');
    const { observations, answers } = JSON.parse(text) as Entry;
    return stillHold(observations) ? answers : undefined;
  } catch (error) {
    log.log('debug', `The cached types in ${file} are not used: ${messageOf(error)}`);
    return undefined;
  }
}

/** A start that runs beside this one sees the old file or the new, and never a part of one. */
export function writeAnswers(file: string, entry: Entry): void {
  const text = JSON.stringify(entry);
  const { randomUUID } = require('node:crypto') as typeof import('node:crypto');
  const draft = `${file}.${randomUUID()}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(draft, `${digest(text)}\n${text}`);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    log.log('info', `Types cannot be cached, so each start will ask TypeScript's checker: ${messageOf(error)}`);
  }
}
