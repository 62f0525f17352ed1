// Runs the check again whenever one of the project's files changes.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { changedFiles, classpathOf, displayPath, isFile, nextChanges } from '../../support';
import type { Output } from '../command';
import { projectRootOf } from '../project/source-files';

/** Set for a run that a watcher has started. */
const WATCHED = 'BEANBATIS_WATCHED';
/** Of JSON only what configures, or `--json > findings.json` would start run after run. */
const PATTERNS = [
  '**/*.{ts,mts,cts,tsx,js,mjs,cjs,jsx,xml,yml,yaml,properties,sql}',
  '**/{package,tsconfig*,application*}.json',
  '**/.env*',
];
const SKIPPED = ['**/node_modules', '**/target/classes', 'dist', 'build', 'out', 'coverage'];

type Stamps = Map<string, string>;

function stampOf(file: string): string | undefined {
  const stats = isFile(file) ? statSync(file, { throwIfNoEntry: false }) : undefined;
  return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
}

class WatchedFiles {
  readonly #root: string;
  /** The files that a run has read, some of which may lie outside the root. */
  readonly #read = new Set<string>();
  #stamps: Stamps;

  constructor(root: string) {
    this.#root = root;
    this.#stamps = this.#scan();
  }

  add(files: readonly string[]): void {
    for (const file of files) {
      const stamp = this.#stamps.get(file) ?? stampOf(file);
      this.#read.add(file);
      if (stamp) this.#stamps.set(file, stamp);
    }
  }

  /** The files that were changed, added or deleted since the last call. */
  changes(): string[] {
    const before = this.#stamps;
    this.#stamps = this.#scan();
    return changedFiles(before, this.#stamps);
  }

  #scan(): Stamps {
    const cwd = this.#root;
    const found = globSync(PATTERNS, { cwd, ignore: SKIPPED, caseSensitiveMatch: false }).map((path) =>
      join(cwd, path),
    );
    const stamps: Stamps = new Map();
    for (const file of new Set([...found, ...this.#read])) {
      const stamp = stampOf(file);
      if (stamp) stamps.set(file, stamp);
    }
    return stamps;
  }
}

/** A process of its own starts with no parsed module and no schema, and whatever ends it leaves the watcher alone. */
async function runOnce(args: readonly string[], files: WatchedFiles, signal: AbortSignal): Promise<void> {
  const child = fork(process.argv[1]!, ['check', ...args], { env: { ...process.env, [WATCHED]: '1' } });
  const end = (): void => void child.kill();
  child.on('message', (read) => files.add(read as string[]));
  signal.addEventListener('abort', end);
  await once(child, 'close');
  signal.removeEventListener('abort', end);
}

/** Tells the watcher that has started this run, if one has, which files it read. */
export function tellWatcher(files: () => readonly string[]): void {
  if (process.env[WATCHED] && process.connected) process.send?.(files().map((file) => resolve(file)));
}

/** Runs `check` with `args` until a signal ends it. `app` is the file that `--app` names. */
export async function watch(args: readonly string[], app: string | undefined, status: Output): Promise<void> {
  const sources = projectRootOf(app === undefined ? process.cwd() : dirname(resolve(app)));
  // Sources with a tsconfig.json of their own have their resources further up.
  const { projectRoot } = classpathOf(sources);
  const files = new WatchedFiles(isFile(join(projectRoot, 'package.json')) ? projectRoot : sources);
  const stop = new AbortController();
  const { signal } = stop;
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());
  for (;;) {
    await runOnce(args, files, signal);
    if (signal.aborted) return;
    status.line(status.style('dim', 'Watching for changes. Press Ctrl+C to stop.'));
    const [first, ...others] = await nextChanges(() => files.changes(), { signal });
    if (first === undefined) return;
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    status.line(`\n${status.style('bold', `${displayPath(first)}${more} changed.`)}`);
  }
}
