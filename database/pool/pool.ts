import { setTimeout as sleep } from 'node:timers/promises';
import type { BeanbatisError } from '../../support';
import type { Abort } from '../abort';
import type { PoolStats } from '../data-source-options';
import { type Done, type Driver, failed } from '../driver';
import { log } from '../log';
import { observation } from '../observer';
import type { TransactionMode } from '../transaction/definition';
import { closeAfter, LAST_ANSWER_MS } from './patience';
import { closedError, connectError, describeHolders, ownLockError, timedOutError } from './pool-errors';
import { type Lender, PooledConnection } from './pooled-connection';
import { Waiters } from './waiters';

/** A connection that has lain idle for longer is tested before it is lent: a firewall may have dropped it silently. */
const TRUSTED_IDLE_MS = 1000;
/** How long it is believed that a host still fits. A privileged user's writes would not show that it was demoted. */
const TRUSTED_ROLE_MS = 1000;
const MAX_PING_MS = 3000;
const RECONNECT_PAUSE_MS = 250;

/** The connections to one server. A callback may be called before the method that was given it returns. */
export class Pool implements Lender {
  product: string | undefined;
  readonly #max: number;
  /** Each connection, with the timer that retires it. */
  readonly #connections = new Map<PooledConnection, NodeJS.Timeout | undefined>();
  /** The most recently used is last. */
  readonly #idle: PooledConnection[] = [];
  readonly #waiters: Waiters;
  readonly #closing = new Set<Promise<void>>();
  readonly #reference = new WeakRef(this);
  #idleTimer: NodeJS.Timeout | undefined;
  #connecting = 0;
  #testing = 0;
  #closed: Promise<void> | undefined;
  #ended = false;
  #isRefused = false;

  constructor(
    readonly driver: Driver,
    readonly settings: Lender['settings'],
  ) {
    this.#max = driver.singleWriter ? 1 : settings.max;
    this.#waiters = new Waiters(settings.acquireTimeoutMs, (waiter) => {
      const holders = describeHolders(this.#connections.keys());
      observation.observer?.timedOut(this);
      waiter.done(timedOutError(this, waiter, holders));
    });
    if (driver.hosts) driver.hosts.isWanted = () => this.#waiters.size > 0;
    settings.shutdown.add(this);
    observation.pools.add(this.#reference);
  }

  get isBusy(): boolean {
    return !this.#ended && (this.#connecting > 0 || this.#idle.length < this.#connections.size);
  }

  get isClosed(): boolean {
    return this.#closed !== undefined;
  }

  stats(): PoolStats {
    return { max: this.#max, open: this.#connections.size, idle: this.#idle.length, waiting: this.#waiters.size };
  }

  acquire(holder: string, done: Done<PooledConnection>, abort?: Abort): void {
    if (abort?.error) return done(abort.error);
    if (this.#closed && !this.#isCallerFinishing()) return done(closedError(this.driver, holder));
    const now = performance.now();
    const last = this.#idle.at(-1);
    if (last && now - last.since < TRUSTED_IDLE_MS && now < last.confirmAt) {
      this.#idle.pop();
      return this.#lend(last, holder, now, now, done);
    }
    const caller = this.settings.callerHolding(this);
    if (caller !== undefined && this.driver.singleWriter) return done(ownLockError(holder, caller));
    this.#waiters.add({ holder, caller, since: now, done }, abort);
    this.#supply();
  }

  /**
   * Lends a connection on which a transaction has begun. Unless that must be `confirmed` or has a deadline, the driver
   * may keep BEGIN for the first statement.
   */
  begin(holder: string, mode: TransactionMode, done: Done<PooledConnection>, confirmed = false): void {
    const beginOn: Done<PooledConnection> = (connection) => {
      if (failed(connection)) return done(connection);
      const { deadline } = mode;
      if (!confirmed && deadline === undefined && connection.raw.beginLater?.(mode)) {
        // A signal that aborts right after the call must keep the work from starting.
        return mode.abort ? queueMicrotask(() => done(connection)) : done(connection);
      }
      const remainingMs = deadline && Math.max(0, deadline - performance.now());
      const answered = remainingMs === undefined ? undefined : closeAfter(connection.raw, remainingMs + LAST_ANSWER_MS);
      connection.raw.begin(mode, (error) => {
        answered?.();
        if (!error) return done(connection);
        // It died in the pool, unnoticed. Nothing has been done on it, so another can take its place.
        const wasDead = connection.raw.state === 'lost' && !connection.isNew;
        // A part of the mode may have been set, and must not reach the next borrower.
        connection.retired = true;
        this.release(connection);
        if (wasDead && performance.now() < (deadline ?? Infinity)) this.begin(holder, mode, done, true);
        else done(error);
      });
    };
    this.acquire(holder, beginOn, mode.abort);
  }

  /** Takes a connection back. One that is broken or still in a transaction is closed, which rolls that back. */
  release(connection: PooledConnection): void {
    const wasLent = connection.holder !== undefined;
    if (wasLent) observation.observer?.timed(this, 'use', performance.now() - connection.since);
    if (wasLent || this.#waiters.size === 0) connection.isNew = false;
    connection.holder = undefined;
    connection.cursor = undefined;
    if (connection.raw.isDemoted && !connection.retired) this.#retireAll();
    if (connection.retired || connection.raw.state !== 'idle') return this.#discard(connection);
    const now = performance.now();
    if (now >= connection.confirmAt && this.#waiters.size > 0) return this.#test(connection);
    const waiter = this.#waiters.shift();
    if (waiter) return this.#lend(connection, waiter.holder, waiter.since, now, waiter.done);
    connection.since = now;
    this.#idle.push(connection);
    this.settings.shutdown.check();
  }

  /** Cursors whose loops wait for a connection would wait for each other, so they are asked to give theirs up. */
  relieve(): void {
    if (this.#waiters.size === 0 || this.#connections.size < this.#max) return;
    for (const connection of this.#connections.keys()) if (!connection.cursor) return;
    for (const connection of this.#connections.keys()) void connection.cursor?.spill();
  }

  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  /** A running transaction may need a second connection, and its callbacks come after it has given back the first. */
  #isCallerFinishing(): boolean {
    return !this.#ended && (this.settings.callerHolding(this) !== undefined || this.settings.shutdown.sparesCaller);
  }

  #lend(
    connection: PooledConnection,
    holder: string,
    askedAt: number,
    now: number,
    done: Done<PooledConnection>,
  ): void {
    observation.observer?.timed(this, 'wait', now - askedAt);
    connection.holder = holder;
    connection.since = now;
    done(connection);
  }

  #supply(): void {
    // A connection that is being opened may never come, so nobody waits for it while another lies idle.
    while (this.#idle.length > 0 && this.#waiters.size > this.#testing) this.#test(this.#idle.pop()!);
    while (this.#waiters.size > this.#connecting + this.#testing) {
      if (this.#connections.size + this.#connecting >= this.#max) return this.#exhausted();
      void this.#connect();
    }
    this.settings.shutdown.check();
  }

  #exhausted(): void {
    this.driver.hosts?.watch();
    this.relieve();
  }

  async #connect(): Promise<void> {
    this.#connecting++;
    const startedAt = performance.now();
    let connection: PooledConnection | undefined;
    try {
      const raw = await this.driver.connect(() => connection && this.#retire(connection));
      connection = new PooledConnection(this, raw);
      observation.observer?.timed(this, 'create', connection.since - startedAt);
    } catch (error) {
      await this.#couldNotConnect(connectError(this.driver, error));
    }
    this.#connecting--;
    if (connection) this.#add(connection);
    else this.#supply();
  }

  #add(connection: PooledConnection): void {
    this.#isRefused = false;
    this.product = connection.raw.product;
    // Connections that were opened together should not all be replaced together.
    const lifetime = this.settings.maxLifetimeMs * (1 - Math.random() / 20);
    const timer = lifetime ? setTimeout(() => this.#retire(connection), lifetime).unref() : undefined;
    this.#connections.set(connection, timer);
    connection.retired = this.#ended;
    if (this.driver.hosts) connection.confirmAt = performance.now() + TRUSTED_ROLE_MS;
    this.release(connection);
    if (this.settings.idleTimeoutMs && !this.#idleTimer) this.#closeIdle();
  }

  /** Comes back when the next may be due, so that lending a connection and taking it back touch no timer. */
  #closeIdle(): void {
    const { idleTimeoutMs, minIdle } = this.settings;
    const remainingMs = ({ since }: PooledConnection): number => since + idleTimeoutMs - performance.now();
    while (this.#idle.length > minIdle && remainingMs(this.#idle[0]!) <= 0) this.#remove(this.#idle.shift()!);
    const next = this.#idle.length > minIdle ? remainingMs(this.#idle[0]!) : idleTimeoutMs;
    const mayShrink = this.#connections.size > minIdle;
    this.#idleTimer = mayShrink ? setTimeout(() => this.#closeIdle(), Math.max(next, 1)).unref() : undefined;
  }

  /** While some connections work, the server is merely full, and those who wait can be served by these. */
  async #couldNotConnect(error: BeanbatisError): Promise<void> {
    const working = [...this.#connections.keys()].filter(({ raw }) => raw.state !== 'lost').length;
    if (working === 0) return this.#waiters.shift()?.done(error);
    if (!this.#isRefused) log.log('warn', `The pool cannot grow beyond a size of ${working}. ${error.message}`);
    this.#isRefused = true;
    await sleep(RECONNECT_PAUSE_MS);
  }

  #test(connection: PooledConnection): void {
    this.#testing++;
    const patience = Math.min(MAX_PING_MS, this.settings.acquireTimeoutMs / 2);
    const answered = closeAfter(connection.raw, patience);
    this.#ping(connection, (isWell) => {
      answered();
      this.#testing--;
      if (!isWell) {
        connection.retired = true;
        // Those that have lain idle for even longer will be no better.
        const older = this.#idle.filter((other) => other.since <= connection.since);
        for (const other of this.#idle.splice(0, older.length)) this.#remove(other);
      }
      this.release(connection);
    });
  }

  #ping(connection: PooledConnection, done: (isWell: boolean) => void): void {
    const { hosts } = this.driver;
    if (!hosts) return connection.raw.command('SELECT 1', (error) => done(!error));
    const answer = (isWell: boolean): void => {
      connection.confirmAt = performance.now() + TRUSTED_ROLE_MS;
      done(isWell);
    };
    hosts.confirm(connection.raw).then(answer, () => answer(false));
  }

  /** Closes a connection now if it is idle, else when it comes back. */
  #retire(connection: PooledConnection): void {
    connection.retired = true;
    const index = this.#idle.indexOf(connection);
    if (index < 0) return;
    this.#idle.splice(index, 1);
    this.#discard(connection);
  }

  /** Closes the idle connections now, and the others when they come back. */
  #retireAll(): void {
    log.log('warn', `${this.driver.address} refuses writes, as after a failover, so its connections are replaced.`);
    for (const connection of this.#connections.keys()) connection.retired = true;
    for (const connection of this.#idle.splice(0)) this.#remove(connection);
  }

  #discard(connection: PooledConnection): void {
    this.#remove(connection);
    this.#supply();
  }

  #remove(connection: PooledConnection): void {
    connection.retired = true;
    clearTimeout(this.#connections.get(connection));
    if (!this.#connections.delete(connection)) return;
    const closing: Promise<void> = connection.raw.close().finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }

  async #close(): Promise<void> {
    const { shutdown, closeTimeoutMs } = this.settings;
    await shutdown.drained(closeTimeoutMs);
    this.#ended = true;
    shutdown.check();
    const holders = describeHolders(this.#connections.keys()) || shutdown.holders.join(', ');
    if (holders) log.log('warn', `Closing ${this.driver.address} although it is still used by ${holders}.`);
    this.#waiters.clear().forEach((waiter) => waiter.done(closedError(this.driver, waiter.holder)));
    this.#idle.length = 0;
    clearTimeout(this.#idleTimer);
    for (const connection of this.#connections.keys()) this.#remove(connection);
    await Promise.all(this.#closing);
    this.driver.close?.();
    observation.pools.delete(this.#reference);
  }
}
