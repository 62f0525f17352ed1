import { ConfigurationError, type Origin, problemAt } from '../../../support';
import type { CacheOptions } from '../cache';
import type { CacheRegion } from '../cache-region';
import type { RedisConnection } from './redis-connection';
import type { RedisRegion } from './redis-region';
import type { RedisSettings } from './redis-settings';

const loadParts = (): typeof import('./redis-parts') => require('./redis-parts') as typeof import('./redis-parts');

/** The Redis caches of one configuration. Nothing is read, loaded or connected until a namespace asks for one. */
export class RedisCaches {
  readSettings: (() => RedisSettings) | undefined;
  readonly #regions: RedisRegion[] = [];
  #connection: RedisConnection | undefined;
  #closing: Promise<void> | undefined;

  createRegion(options: CacheOptions, readOnly: boolean, origin: Origin): CacheRegion {
    const { RedisRegion, timingOf } = loadParts();
    const timing = timingOf(options, origin);
    this.#connection ??= this.#createConnection(origin);
    const region = new RedisRegion(this.#connection, options, timing, readOnly);
    this.#regions.push(region);
    if (this.#closing) this.#closing = this.#leave();
    return region;
  }

  /** Resolves when the other processes know of this one, or when Redis has proved to be down. */
  async joined(): Promise<void> {
    await Promise.all(this.#regions.map(({ member }) => member.joined));
  }

  close(): Promise<void> {
    this.#closing ??= this.#leave();
    return this.#closing;
  }

  async #leave(): Promise<void> {
    await Promise.all(this.#regions.map(({ member }) => member.leave()));
    this.#connection?.close();
  }

  #createConnection(origin: Origin): RedisConnection {
    if (!this.readSettings) {
      const remedy = "Give the configuration the option redis, such as { url: 'redis://localhost' }.";
      throw problemAt(origin, `This cache is in Redis, but no Redis is named. ${remedy}`);
    }
    const { loadIoRedis, RedisConnection } = loadParts();
    try {
      loadIoRedis();
      return new RedisConnection(this.readSettings());
    } catch (error) {
      throw error instanceof ConfigurationError ? problemAt(origin, error.message) : error;
    }
  }
}
