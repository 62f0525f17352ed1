import type { Connection, Driver } from '../driver';
import { log } from '../log';
import type { Target } from '../url/host-choice';
import { type Refusal, refusalOf } from './refusal';
import { type Objection, objectionTo } from './server-role';

/** A new connection that can be used. */
export interface Offer {
  readonly host: Host;
  readonly connection: Connection;
  /** Set if a better host may exist. */
  readonly objection: Objection | undefined;
}

interface Membership {
  /** Has the pool replace the connection. */
  readonly retire: () => void;
  isLeaving: boolean;
}

/** One host of a URL, with what was last seen of it and the pool's connections to it. */
export class Host {
  /** Unset while it fits. */
  refusal: Refusal | undefined;
  /** Why and when it was last found wanting. */
  lastRefusal: Refusal | undefined;
  failedAt = -Infinity;
  heardAt = -Infinity;
  /** Whether it was chosen for want of a better one. */
  isStopgap = false;
  readonly #target: Target;
  readonly #members = new Map<Connection, Membership>();

  constructor(
    readonly name: string,
    /** Its own, so that nothing which one server has said of its types or statements is believed of another. */
    readonly driver: Driver,
    target: Target,
  ) {
    this.#target = target;
  }

  /** Whether the pool has connections to it that are to stay. */
  get isInUse(): boolean {
    return [...this.#open().values()].some(({ isLeaving }) => !isLeaving);
  }

  get hasConnections(): boolean {
    return this.#open().size > 0;
  }

  /** Connects, and asks the server what it is. If it gives nothing, `refusal` says why. */
  async offer(signal: AbortSignal): Promise<Offer | undefined> {
    let connection: Connection | undefined;
    const abandon = (): void => void connection?.close();
    signal.addEventListener('abort', abandon);
    try {
      connection = await this.driver.connect(() => connection && this.#members.get(connection)?.retire(), signal);
      signal.throwIfAborted();
      const objection = await this.ask(connection);
      if (!objection || objection.willDo) return { host: this, connection, objection };
    } catch (error) {
      if (!signal.aborted) this.noteRefusal(refusalOf(error));
    } finally {
      signal.removeEventListener('abort', abandon);
    }
    await connection?.close();
    return undefined;
  }

  /** Asks the server what it is now, and leaves it if it has become worse than it was when it was chosen. */
  async ask(connection: Connection): Promise<Objection | undefined> {
    const objection = await objectionTo(connection, this.driver.dialect.name, this.#target);
    this.heardAt = performance.now();
    this.refusal = undefined;
    this.isStopgap &&= objection !== undefined;
    if (!objection) return undefined;
    this.noteRefusal({ reason: objection.reason, kind: 'passing' });
    if (this.isInUse && !(objection.willDo && this.isStopgap)) {
      log.log('warn', `${this.driver.address} ${objection.reason}, so its connections are replaced.`);
      this.leave();
    }
    return objection;
  }

  noteRefusal(refusal: Refusal): void {
    this.refusal = refusal;
    this.lastRefusal = refusal;
    this.failedAt = performance.now();
    if (refusal.kind !== 'silent') this.heardAt = this.failedAt;
  }

  /** Why it has given no connection to a search that began at this time. Others may have fared better meanwhile. */
  reasonSince(time: number): string {
    if (this.refusal) return this.refusal.reason;
    if (!this.lastRefusal || this.failedAt < time) return 'has given no new connection yet';
    return this.lastRefusal.kind === 'silent' ? 'was slow' : `${this.lastRefusal.reason}, but has answered since`;
  }

  add(connection: Connection, retire: () => void): void {
    this.#open().set(connection, { retire, isLeaving: false });
  }

  has(connection: Connection): boolean {
    return this.#members.has(connection);
  }

  keeps(connection: Connection): boolean {
    return this.#members.get(connection)?.isLeaving === false;
  }

  /** The idle connections are closed now, and the others when they come back. */
  leave(): void {
    const members = [...this.#open().values()];
    for (const member of members) member.isLeaving = true;
    for (const { retire } of members) retire();
  }

  /** Fails whatever is waiting for its answers. */
  cutOff(): void {
    this.leave();
    for (const connection of [...this.#open().keys()]) void connection.close();
  }

  #open(): Map<Connection, Membership> {
    for (const connection of this.#members.keys()) if (connection.state === 'lost') this.#members.delete(connection);
    return this.#members;
  }
}
