import type { TransactionOutcome } from '../../database/transaction/definition';
import type { CacheRegion, EndWrite, WriteOutcome } from './cache-region';
import type { Snapshot } from './snapshot';

const WRITE_OUTCOMES: Record<TransactionOutcome, WriteOutcome> = {
  committed: 'done',
  rolledBack: 'undone',
  unknown: 'inDoubt',
};

/** What one transaction has read and written, held back from the shared caches until it commits. */
export class CacheTransaction {
  readonly #startedAt: number;
  readonly #mayPublish: boolean;
  /** Each has its `EndWrite` once the commit is near. */
  #written: Map<CacheRegion, EndWrite | undefined> | undefined;
  #read: Map<CacheRegion, Map<string, Snapshot>> | undefined;

  /**
   * Its reads may show the database as it was at `startedAt`, however late they run.
   * Without `mayPublish` they may be older still, as on a replica, or not committed at all.
   */
  constructor(startedAt: number, mayPublish: boolean) {
    this.#startedAt = startedAt;
    this.#mayPublish = mayPublish;
  }

  /** Whether a commit would publish or clear anything. */
  get hasWork(): boolean {
    return this.#written !== undefined || this.#read !== undefined;
  }

  /** Such a cache no longer shows what this transaction must see. */
  hasWritten(region: CacheRegion): boolean {
    return this.#written?.has(region) ?? false;
  }

  noteWrite(region: CacheRegion): void {
    this.#written ??= new Map();
    if (!this.#written.has(region)) this.#written.set(region, undefined);
    this.#read?.delete(region);
  }

  noteRead(region: CacheRegion, key: string, snapshot: Snapshot): void {
    if (!this.#mayPublish || this.hasWritten(region)) return;
    this.#read ??= new Map();
    const entries = this.#read.get(region) ?? new Map<string, Snapshot>();
    if (entries.size < region.size) this.#read.set(region, entries.set(key, snapshot));
  }

  /** After a rollback to a savepoint, which may have undone what they saw. */
  forgetReads(): void {
    this.#read = undefined;
  }

  /** Call just before the commit. `complete` must follow, whatever comes of it. */
  beforeCommit(): void {
    this.#written?.forEach((end, region, written) => written.set(region, end ?? region.beginWrite()));
  }

  /** Makes no promise for a transaction that touched no cache. */
  complete(outcome: TransactionOutcome, ofWrites = WRITE_OUTCOMES[outcome]): Promise<void> | undefined {
    if (!this.hasWork) return undefined;
    if (outcome !== 'rolledBack') this.beforeCommit();
    const work = [...(this.#written?.values() ?? [])].flatMap((end) => end?.(ofWrites) ?? []);
    const read = outcome === 'committed' ? this.#read : undefined;
    for (const [region, entries] of read ?? []) {
      for (const [key, snapshot] of entries) work.push(region.publish(key, snapshot, this.#startedAt));
    }
    return Promise.all(work).then(() => undefined);
  }
}
