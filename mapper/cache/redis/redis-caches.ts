import { ConfigurationError, type Origin, problemAt } from '../../../support';
import type { CacheOptions } from '../cache';
import type { CacheRegion } from '../cache-region';
import { loadIoRedis } from './redis-client';
import { RedisConnection } from './redis-connection';
import { RedisRegion } from './redis-region';
import type { RedisSettings } from './redis-settings';
import { timingOf } from './timing';

/** The Redis caches of one configuration. Nothing is read, loaded or connected until a namespace asks for one. */
export class RedisCaches {
  readSettings: (() => RedisSettings) | undefined;
  readonly #regions: RedisRegion[] = [];
  #connection: RedisConnection | undefined;
  #closing: Promise<void> | undefined;

  createRegion(options: CacheOptions, readOnly: boolean, origin: Origin): CacheRegion {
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
    try {
      loadIoRedis();
      return new RedisConnection(this.readSettings());
    } catch (error) {
      throw error instanceof ConfigurationError ? problemAt(origin, error.message) : error;
    }
  }
}
