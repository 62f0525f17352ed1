import { messageOf } from '../../../support';
import { log } from '../../log';
import type { CacheOptions } from '../cache';
import type { CacheRegion, EndWrite } from '../cache-region';
import type { Snapshot } from '../snapshot';
import { Member } from './member';
import type { RedisConnection } from './redis-connection';
import type { Standing } from './scripts';
import type { Timing } from './timing';

/** A namespace's cache in Redis, which every process reads and clears. */
export class RedisRegion implements CacheRegion {
  readonly readOnly: boolean;
  readonly size: number;
  readonly member: Member;
  readonly #connection: RedisConnection;
  readonly #options: CacheOptions;
  readonly #timing: Timing;
  readonly #keys: readonly string[];
  /** The newest generation that was heard of, and a time at which it had already begun. */
  #generation = { name: '', since: Infinity };
  /** The members that have no lease, each with the server's time at which to say so. */
  readonly #silent = new Map<string, number>();

  constructor(connection: RedisConnection, options: CacheOptions, timing: Timing, readOnly: boolean) {
    this.readOnly = readOnly;
    this.size = options.size;
    this.#connection = connection;
    this.#options = options;
    this.#timing = timing;
    const stem = `${connection.settings.keyPrefix}beanbatis:{${options.namespace}}`;
    this.#keys = ['state', 'entries', 'order'].map((part) => `${stem}:${part}`);
    this.member = new Member(connection, this.#keys, timing, (standing) => {
      this.#noteGeneration(standing.generation);
      this.#noteSilence(standing);
    });
  }

  async get(key: string): Promise<Snapshot | undefined> {
    await this.member.joined;
    if (!this.member.mayUseCache) return undefined;
    try {
      const answer = await this.#connection.run('readEntry', this.#keys, key, this.#options.eviction);
      const [generation, entry] = answer as (string | null)[];
      // Without one, the server has lost the namespace's state.
      if (generation) this.#noteGeneration(generation);
      else await this.member.renew();
      return entry ? (JSON.parse(entry) as Snapshot) : undefined;
    } catch (error) {
      this.member.noteFailure(error);
      return undefined;
    }
  }

  async publish(key: string, snapshot: Snapshot, readAt: number): Promise<void> {
    const { name, since } = this.#generation;
    if (since > readAt || !this.member.mayUseCache) return;
    try {
      const entry = JSON.stringify(snapshot);
      await this.#connection.run('writeEntry', this.#keys, key, entry, name, this.size, this.#timing.life);
    } catch (error) {
      if (/\bOOM\b/.test(messageOf(error))) this.#connection.noteFull();
      else this.member.noteFailure(error);
    }
  }

  beginWrite(): EndWrite {
    this.member.beginWrite();
    return (outcome) => (outcome === 'inDoubt' ? this.member.endWriteInDoubt() : this.member.endWrite());
  }

  #noteGeneration(name: string): void {
    if (name !== this.#generation.name) this.#generation = { name, since: performance.now() };
  }

  /** Says why the cache is not in use, unless the member is soon back, as one that is joining is. */
  #noteSilence({ members, now }: Standing): void {
    const silent = new Map(Object.entries(members).filter(([, { leaseEnd }]) => leaseEnd <= now));
    for (const id of this.#silent.keys()) if (!silent.has(id)) this.#silent.delete(id);
    for (const [id, { givenUpAt }] of silent) {
      const dueAt = this.#silent.get(id) ?? now + this.#timing.lease;
      this.#silent.set(id, now < dueAt ? dueAt : Infinity);
      if (now < dueAt) continue;
      const problem = `The cache of ${this.#options.namespace} is not used, because the process ${id} is silent`;
      log.log('info', `${problem}. It is waited for another ${Math.ceil((givenUpAt - now) / 1000)} s.`);
    }
  }
}
