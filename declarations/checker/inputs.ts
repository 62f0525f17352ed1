// All that the compiler learns of the disk comes through here, so that an answer's inputs are known.
import { realpathSync } from 'node:fs';
import { digest, isFile, isFolder } from '../../support';
import { findOwnImport, readSource } from '../syntax/open-module';
import { globalsOf } from './globals';

const PROBES = {
  content: (file: string) => (isFile(file) ? digest(readSource(file)) : undefined),
  isFile,
  isFolder,
  realPath: (path: string) => (isFile(path) || isFolder(path) ? realpathSync(path) : path),
  ownImport: (specifier: string, file: string, loaded: string) => findOwnImport(specifier, { file, loaded }),
  globals: globalsOf,
};

type Probes = typeof PROBES;

/** Each look at the disk, and what it showed. Both are JSON. */
export type Observations = readonly (readonly [look: string, seen: string])[];

// Like the reader, which parses a file once, a process looks at each thing once.
const results = new Map<string, unknown>();

function resultOf(look: string): unknown {
  if (!results.has(look)) {
    const [probe, ...args] = JSON.parse(look) as [keyof Probes, ...string[]];
    results.set(look, (PROBES[probe] as (...args: string[]) => unknown)(...args));
  }
  return results.get(look);
}

const asText = (result: unknown): string => JSON.stringify(result ?? null);

export function stillHold(observations: Observations): boolean {
  return observations.every(([look, seen]) => asText(resultOf(look)) === seen);
}

export class Inputs {
  readonly #seen = new Map<string, string>();

  get observations(): Observations {
    return [...this.#seen];
  }

  look<P extends keyof Probes>(probe: P, ...args: Parameters<Probes[P]>): ReturnType<Probes[P]> {
    const look = JSON.stringify([probe, ...args]);
    const result = resultOf(look);
    this.#seen.set(look, asText(result));
    return result as ReturnType<Probes[P]>;
  }

  /** What is noted is the very text that was read, whatever becomes of the file meanwhile. */
  read(file: string): string | undefined {
    const text = isFile(file) ? readSource(file) : undefined;
    this.#seen.set(JSON.stringify(['content', file]), asText(text === undefined ? text : digest(text)));
    return text;
  }
}
