import type { Snapshot } from './snapshot';

/** How a write ended. One that is `inDoubt` has failed for its caller, but the server may yet commit it. */
export type WriteOutcome = 'done' | 'undone' | 'inDoubt';

/** Resolves when no older rows can come from the cache any more. It runs after a commit, and so never rejects. */
export type EndWrite = (outcome: WriteOutcome) => Promise<void>;

/** One namespace's cache, and the rules that keep stale rows out of it. */
export interface CacheRegion {
  readonly readOnly: boolean;
  readonly size: number;
  get(key: string): Promise<Snapshot | undefined>;
  /** Stores rows that show the database as it was at `readAt` or later, unless a write has ended since. It never rejects. */
  publish(key: string, snapshot: Snapshot, readAt: number): Promise<void>;
  /** Call just before sending what commits a write, and call the result once afterwards. */
  beginWrite(): EndWrite;
}
