import type { Dialect } from '../dialect';
import type { Connection, Driver, HostList } from '../driver';
import { CannotGetConnectionError } from '../errors';
import { log } from '../log';
import type { HostChoice } from '../url/host-choice';
import { Host, type Offer } from './host';
import { HostSearch } from './host-search';
import { HostWatch } from './host-watch';

/** How long a host that was found wanting is tried last, and a stopgap is used without looking for a better one. */
const REST_MS = 10_000;
const MAX_PATIENCE_MS = 1000;

const WANTED: Record<HostChoice['kind'], string> = {
  any: 'can be used',
  'read-write': 'takes writes',
  'read-only': 'is read-only',
  primary: 'is a primary',
  standby: 'is a standby',
};

function shuffled<T>(items: readonly T[]): T[] {
  const rest = [...items];
  return items.flatMap(() => rest.splice(Math.floor(Math.random() * rest.length), 1));
}

/** Gives one pool its connections, from whichever of a URL's hosts fits. Unless told to balance, it keeps to one. */
export class FailoverDriver implements Driver, HostList {
  readonly dialect: Dialect;
  readonly hosts: HostList = this;
  isWanted = (): boolean => false;
  readonly #hosts: readonly Host[];
  readonly #choice: HostChoice;
  readonly #patienceMs: number;
  readonly #closing = new AbortController();
  readonly #rules = { isWanted: () => this.isWanted(), signal: this.#closing.signal };
  readonly #watch: HostWatch;
  /** The host that was chosen last. */
  #current: Host | undefined;
  #comparedAt = -Infinity;
  /** While no host is known to fit, one connection searches and the others wait for it. */
  #scout: Promise<unknown> | undefined;

  constructor(
    readonly address: string,
    drivers: readonly (readonly [name: string, driver: Driver])[],
    choice: HostChoice,
    waitMs: number,
  ) {
    this.#hosts = drivers.map(([name, driver]) => new Host(name, driver, choice));
    this.dialect = { ...this.#hosts[0]!.driver.dialect };
    this.#choice = choice;
    // Should all but the last be silent, most of the caller's wait is still left for that one.
    this.#patienceMs = Math.min(MAX_PATIENCE_MS, waitMs / (2 * drivers.length));
    this.#watch = new HostWatch(this.#hosts, this.#rules);
  }

  get problem(): string | undefined {
    return this.#isServed ? undefined : this.#describeRefusals(performance.now());
  }

  async connect(onLost: () => void): Promise<Connection> {
    while (this.#scout) await this.#scout;
    if (this.#current?.isInUse) return this.#connect(onLost);
    const connecting = this.#connect(onLost).finally(() => {
      this.#scout = undefined;
    });
    this.#scout = connecting;
    return connecting;
  }

  async confirm(connection: Connection): Promise<boolean> {
    const host = this.#hosts.find((each) => each.keeps(connection));
    await host?.ask(connection);
    return host?.keeps(connection) ?? false;
  }

  indexOf(connection: Connection): number {
    return this.#hosts.findIndex((host) => host.has(connection));
  }

  watch(): void {
    this.#watch.start();
  }

  close(): void {
    this.#closing.abort();
  }

  get #isServed(): boolean {
    return this.#hosts.some((host) => host.isInUse && host.refusal?.kind !== 'silent');
  }

  async #connect(onLost: () => void): Promise<Connection> {
    const before = this.#current;
    const startedAt = performance.now();
    const offer = await this.#search();
    // Another search may have ended meanwhile, and its choice stands.
    const isOvertaken = !this.#choice.isBalanced && this.#current !== before && this.#current !== offer?.host;
    if (isOvertaken) {
      await offer?.connection.close();
      return this.#connect(onLost);
    }
    if (offer) return this.#accept(offer, onLost);
    const cause = this.#hosts.find(({ refusal }) => refusal?.cause)?.refusal?.cause;
    const reasons = this.#describeRefusals(startedAt);
    throw new CannotGetConnectionError(`Cannot connect to ${this.address}. ${reasons}`, { cause });
  }

  #search(): Promise<Offer | undefined> {
    const { isBalanced, waits } = this.#choice;
    const now = performance.now();
    const current = this.#current;
    const compares = !current?.isInUse || now - this.#comparedAt > REST_MS;
    if (compares) this.#comparedAt = now;
    const rank = (host: Host): number => {
      if (host === current && !isBalanced && (host.isInUse || !host.refusal)) return 0;
      return host.refusal && now - host.failedAt < REST_MS ? 2 : 1;
    };
    const hosts = (isBalanced ? shuffled(this.#hosts) : [...this.#hosts]).sort((a, b) => rank(a) - rank(b));
    return new HostSearch(hosts, {
      ...this.#rules,
      patienceMs: this.#patienceMs,
      // Where the pool has connections that work, it must hear of the failure, to serve its callers with those.
      waits: () => waits && !this.#isServed,
      endsAt: (host, offer) => {
        if (host !== current || !host.isInUse) return false;
        return offer ? !compares : !isBalanced && host.refusal?.kind === 'full';
      },
    }).result;
  }

  #accept({ host, connection, objection }: Offer, onLost: () => void): Connection {
    const { syntax } = host.driver.dialect;
    const previous = this.#current;
    const isMove = previous && previous !== host && !this.#choice.isBalanced;
    if (isMove) log.log('warn', `The connections of ${this.address} now go to ${host.name}, not to ${previous.name}.`);
    // A pool reads its statements by one set of rules, so it cannot use two hosts that differ in them.
    const staysBeside = (other: Host): boolean => this.#choice.isBalanced && other.driver.dialect.syntax === syntax;
    const left = this.#hosts.filter((other) => other !== host && !staysBeside(other));
    this.dialect.syntax = syntax;
    this.#current = host;
    host.isStopgap = objection !== undefined;
    host.add(connection, onLost);
    for (const other of left) other.leave();
    if (this.#hosts.some((other) => other.hasConnections && !other.isInUse)) this.watch();
    return connection;
  }

  #describeRefusals(since: number): string {
    const full = this.#hosts.find((host) => host.isInUse && host.refusal?.kind === 'full');
    if (full) return `${full.name} ${full.refusal?.reason}.`;
    const lines = this.#hosts.map((host) => `\n  ${host.name} ${host.reasonSince(since)}.`);
    if (this.#hosts.some(({ refusal }) => !refusal)) return `No host gave a connection:${lines.join('')}`;
    return `No host ${WANTED[this.#choice.isPreference ? 'any' : this.#choice.kind]}:${lines.join('')}`;
  }
}
