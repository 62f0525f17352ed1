import type { TransactionOutcome } from '../../database/transaction/definition';
import type { CacheRegion } from './cache-region';
import type { Snapshot } from './snapshot';

/** What one transaction has read and written, held back from the shared caches until it commits. */
export class CacheTransaction {
  readonly #startedAt: number;
  readonly #mayPublish: boolean;
  #written: Set<CacheRegion> | undefined;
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
    this.#written ??= new Set();
    this.#written.add(region);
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

  /** Makes no promise for a transaction that touched no cache. */
  complete(outcome: TransactionOutcome): Promise<void> | undefined {
    if (outcome === 'rolledBack' || !this.hasWork) return undefined;
    const work = [...(this.#written ?? [])].map((region) => region.invalidate());
    const read = outcome === 'committed' ? this.#read : undefined;
    for (const [region, entries] of read ?? []) {
      for (const [key, snapshot] of entries) work.push(region.publish(key, snapshot, this.#startedAt));
    }
    return Promise.all(work).then(() => undefined);
  }
}
