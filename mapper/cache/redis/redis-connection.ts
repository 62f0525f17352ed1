import { closeAfter } from '../../../database/pool/patience';
import { messageOf } from '../../../support';
import { log } from '../../log';
import { unref } from './process-exit';
import { createClient, type RedisClient, type ScriptName } from './redis-client';
import type { RedisSettings } from './redis-settings';

function within<T>(delayMs: number, answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const close = (): Promise<void> => Promise.resolve(reject(new Error(`It gave no answer within ${delayMs} ms.`)));
    answer.finally(closeAfter({ close }, delayMs)).then(resolve, reject);
  });
}

/** A cluster's client gives up on one whose state is `fail`, but leaves its promise pending. */
function connect(client: RedisClient): Promise<void> {
  return new Promise((resolve, reject) => {
    if (client.isCluster) client.once('end', () => reject(new Error('The cluster is not ready.')));
    client.connect().then(resolve, reject);
  });
}

/** Whether the right server has said no, so that another connection would fare no better. */
function isRefusal(error: unknown): boolean {
  return (error as Error).name === 'ReplyError' && !messageOf(error).startsWith('READONLY');
}

/** The connection that a configuration's caches share. After a failure it is replaced, when one of them asks. */
export class RedisConnection {
  readonly settings: RedisSettings;
  /** The caches that cannot use it at present. */
  readonly #failing = new Set<object>();
  #client: RedisClient | undefined;
  #opening: Promise<void> | undefined;
  #running = 0;
  #isClosed = false;
  #wasFull = false;

  constructor(settings: RedisSettings) {
    this.settings = settings;
  }

  get isOpen(): boolean {
    return !this.#opening && this.#client?.status === 'ready';
  }

  get #title(): string {
    return `Redis at ${this.settings.nodes.map(({ host, port }) => `${host}:${port}`).join(', ')}`;
  }

  open(): Promise<void> {
    this.#opening ??= this.#connect().finally(() => {
      this.#opening = undefined;
    });
    return this.#opening;
  }

  /** The command is on its way when this returns. */
  async run(script: ScriptName, keys: readonly string[], ...values: (string | number)[]): Promise<unknown> {
    const client = this.#client;
    if (!client) throw new Error('The connection was lost.');
    this.#running++;
    try {
      return await within(this.settings.timeout, client[script](...keys, ...values));
    } catch (error) {
      if (!isRefusal(error)) this.#distrust(client);
      throw error;
    } finally {
      this.#running--;
      // The client opens sockets as it needs them, and reports come regularly.
      if (script === 'report') unref(client);
      if (this.#isClosed && this.#running === 0) this.#drop(client);
    }
  }

  /** An outage gets one warning, however many caches it hits. */
  noteFailure(cache: object, error: unknown): void {
    if (this.#failing.size === 0) {
      log.log('warn', `${this.#title} cannot be used, so selects go to the database until it can. ${messageOf(error)}`);
    }
    this.#failing.add(cache);
  }

  noteSuccess(cache: object): void {
    if (this.#failing.delete(cache) && this.#failing.size === 0) log.log('info', `${this.#title} is in use again.`);
  }

  noteFull(): void {
    const remedy = 'Raise its maxmemory, or give it a maxmemory-policy such as allkeys-lru.';
    if (!this.#wasFull) log.log('warn', `${this.#title} is out of memory, and takes no more entries. ${remedy}`);
    this.#wasFull = true;
  }

  /** A write that ends later still has to clear its cache, and gets a connection for just that. */
  close(): void {
    this.#isClosed = true;
    if (this.#client && this.#running === 0) this.#drop(this.#client);
  }

  async #connect(): Promise<void> {
    const { connectTimeout, nodes, topology } = this.settings;
    if (this.#client) this.#drop(this.#client);
    const client = createClient(this.settings);
    this.#client = client;
    // The reason comes as an event, and `connect` says only that the connection is closed.
    let reason: Error | undefined;
    client.on('error', (error: Error & { lastNodeError?: Error }) => {
      reason ??= error.lastNodeError ?? error;
    });
    try {
      const hops = topology.kind === 'server' ? 1 : nodes.length + 1;
      await within(connectTimeout * hops, connect(client));
      // The client would carry on in database 0 when the server has refused the one that was asked for.
      if (reason && isRefusal(reason)) throw reason;
    } catch (error) {
      this.#drop(client);
      throw reason ?? error;
    }
  }

  /** The other nodes of a cluster may be well, and one of them may have taken over. */
  #distrust(client: RedisClient): void {
    if (!('refreshSlotsCache' in client)) this.#drop(client);
    else if (client.status === 'ready') client.refreshSlotsCache();
  }

  #drop(client: RedisClient): void {
    if (this.#client !== client) return;
    this.#client = undefined;
    client.disconnect();
  }
}
