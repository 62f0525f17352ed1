import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded, newMemberId, noteEnded } from './member-ids';
import { atExit } from './process-exit';
import type { RedisConnection } from './redis-connection';
import type { Report, Standing } from './scripts';
import type { Timing } from './timing';

const REPORTS_PER_LEASE = 3;
/** How long a write waits to learn whether an outage is over. */
const PROBE_MS = 100;
/** Our clock may run this much faster than the server's. */
const DRIFT = 1.01;

/**
 * This process among those that use a namespace. Entries are served only while every member has a lease,
 * so a member that cannot clear the cache can still stop its use, by waiting until its own lease has run out.
 */
export class Member {
  /** Resolves when the first report has been answered, or has failed. */
  readonly joined: Promise<void>;
  readonly #id = newMemberId();
  readonly #connection: RedisConnection;
  readonly #keys: readonly string[];
  readonly #timing: Timing;
  readonly #onStanding: (standing: Standing) => void;
  readonly #timer: NodeJS.Timeout;
  readonly #forgetExit = atExit(() => this.leave());
  #standing: Standing | undefined;
  /** Added to `performance.now()`, it gives a time that the server's clock has passed. A failure discards it. */
  #offset: number | undefined;
  #turn = 0;
  #writing = 0;
  #written = 0;
  #cleared = 0;
  /** By then every lease that was asked for has run out, whether or not the answer came. */
  #leaseEnd = 0;
  /** The same for a server that has been replaced, which some member may still be reading from. */
  #formerLeaseEnd = 0;
  #beat: Promise<void> | undefined;
  #probe: Promise<unknown> | undefined;
  #isUp = true;
  #hasLeft = false;

  constructor(
    connection: RedisConnection,
    keys: readonly string[],
    timing: Timing,
    onStanding: (standing: Standing) => void,
  ) {
    this.#connection = connection;
    this.#keys = keys;
    this.#timing = timing;
    this.#onStanding = onStanding;
    this.#timer = setInterval(() => void this.renew(), timing.lease / REPORTS_PER_LEASE).unref();
    this.joined = this.renew();
  }

  get mayUseCache(): boolean {
    return this.#isUp && !this.#hasLeft && this.#connection.isOpen && this.#cleared === this.#written;
  }

  /** Reports, unless the last such report is still under way. */
  renew(): Promise<void> {
    this.#beat ??= this.#report().finally(() => {
      this.#beat = undefined;
      this.#probe = undefined;
    });
    return this.#beat;
  }

  noteFailure(error: unknown): void {
    this.#isUp = false;
    this.#offset = undefined;
    this.#connection.noteFailure(this, error);
  }

  /** The answer is not awaited, since the write may hold locks. Should the report be lost, the lease still runs out. */
  beginWrite(): void {
    this.#writing++;
    if (this.#writing === 1 && this.#isUp) void this.#report();
  }

  async endWrite(): Promise<void> {
    this.#writing--;
    this.#written++;
    // Any later report clears the cache as it renews the lease.
    const [write, leaseEnd] = [this.#written, this.#leaseEnd];
    await this.#reportSoon();
    const isSafe = (now: number): boolean => (this.#cleared >= write || now >= leaseEnd) && now >= this.#formerLeaseEnd;
    while (!isSafe(performance.now())) await sleep(20);
  }

  /** Ends a write now, and again when the server can no longer be expected to commit it. */
  endWriteInDoubt(): Promise<void> {
    this.#writing++;
    setTimeout(() => this.#hasLeft || void this.endWrite(), this.#timing.doubt).unref();
    return this.endWrite();
  }

  /** On an open connection, the others are told even if the process ends when this returns. */
  async leave(): Promise<void> {
    this.#hasLeft = true;
    clearInterval(this.#timer);
    this.#forgetExit();
    await this.#reportSoon();
    if (!this.#isUp && this.#writing === 0) noteEnded(this.#id);
  }

  /** In an outage, callers share one try, and do not wait for its timeout. */
  #reportSoon(): Promise<unknown> {
    if (this.#isUp) return this.#report();
    this.#probe ??= Promise.race([this.renew(), sleep(PROBE_MS)]);
    return this.#probe.then(() => (this.#isUp && this.#cleared < this.#written ? this.#report() : undefined));
  }

  /** It never rejects. On an open connection, the report is on its way when this returns. */
  async #report(): Promise<void> {
    try {
      if (!this.#connection.isOpen) await this.#connection.open();
      const hasNews = await this.#exchange();
      if (hasNews && !this.#hasLeft) await this.#exchange();
      this.#isUp = true;
      this.#connection.noteSuccess(this);
    } catch (error) {
      this.noteFailure(error);
    }
  }

  /** Tells whether the answer calls for another report at once. */
  async #exchange(): Promise<boolean> {
    const written = this.#written;
    const report = this.#nextReport();
    const standing = JSON.parse(
      (await this.#connection.run('report', this.#keys, JSON.stringify(report))) as string,
    ) as Standing;
    if (standing.server !== this.#standing?.server) this.#formerLeaseEnd = this.#leaseEnd;
    this.#standing = standing;
    this.#offset = standing.now - performance.now();
    this.#cleared = Math.max(this.#cleared, written);
    this.#onStanding(standing);
    return standing.server !== report.server || this.#endedMembers().length > report.ended.length;
  }

  #endedMembers(): string[] {
    return Object.keys(this.#standing?.members ?? {}).filter((id) => id !== this.#id && hasEnded(id));
  }

  #nextReport(): Report {
    const { lease, grace, doubt, life } = this.#timing;
    const now = performance.now();
    const offset = this.#hasLeft ? undefined : this.#offset;
    const staysAfterLeaving = this.#writing > 0 ? doubt : 0;
    if (offset !== undefined) this.#leaseEnd = now + lease * DRIFT;
    this.#turn++;
    return {
      id: this.#id,
      turn: this.#turn,
      server: offset === undefined ? undefined : this.#standing?.server,
      // A point in time and no span, so that a report that is held up on its way does not lengthen the lease.
      leaseEnd: Math.floor(now + (offset ?? 0) + lease),
      stays: this.#hasLeft ? staysAfterLeaving : lease + grace,
      isWriting: this.#writing > 0,
      hasWritten: this.#written > this.#cleared,
      epoch: this.#standing?.epoch,
      members: this.#standing?.members ?? {},
      ended: this.#endedMembers(),
      lease,
      doubt,
      life,
    };
  }
}
