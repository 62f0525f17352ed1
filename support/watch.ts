// Files are polled, since events do not cross a container's mount, and a watch on a file ends when an editor replaces it.
import { setTimeout as sleep } from 'node:timers/promises';

const PAUSE_MS = 200;
/** In a large project, looking for changes takes no more than this share of the time. */
const MAX_LOAD = 0.1;

/** The files that were changed, added or deleted between two looks. */
export function changedFiles<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
  isSame: (a: T, b: T) => boolean = Object.is,
): string[] {
  const all = new Set([...before.keys(), ...after.keys()]);
  return [...all].filter(
    (file) => !(before.has(file) && after.has(file) && isSame(before.get(file)!, after.get(file)!)),
  );
}

/**
 * Waits for changes, and then until they stop, as a checkout writes many files. Gives none once it is aborted.
 * `look` gives those since its last call. With `ref: false`, the wait does not keep the process alive.
 */
export async function nextChanges(
  look: () => readonly string[] | Promise<readonly string[]>,
  options: { readonly signal: AbortSignal; readonly ref?: boolean },
): Promise<string[]> {
  const { signal } = options;
  const changed = new Set<string>();
  let lastLook = 0;
  while (!signal.aborted) {
    const start = performance.now();
    const more = await look();
    if (more.length === 0 && changed.size > 0 && !signal.aborted) return [...changed];
    for (const file of more) changed.add(file);
    // One slow look says nothing of the project: the process may have been busy, or stopped in a debugger.
    const thisLook = performance.now() - start;
    const pause = Math.max(PAUSE_MS, Math.min(thisLook, lastLook) / MAX_LOAD);
    lastLook = thisLook;
    await sleep(pause, undefined, options).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
  }
  return [];
}
