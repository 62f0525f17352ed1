import { ContextSlot } from '../../support';

/** Keeps a data source that is closing open for the callbacks of one transaction. */
export interface Reprieve {
  readonly holder: string;
  /** Runs the callbacks, whose statements are not refused, and then ends the reprieve. */
  use(callbacks: () => Promise<void>): Promise<void>;
}

const currentReprieve = new ContextSlot<Reprieve>();

/**
 * Tells when the pools of a data source have nothing left to do. They wait together, since the callback of a
 * transaction on one may need another.
 */
export class Shutdown {
  readonly #pools: { readonly isBusy: boolean }[] = [];
  readonly #reprieves = new Set<Reprieve>();
  readonly #waiting: (() => void)[] = [];
  #hasBegun = false;

  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  /** Whether the calling code is a callback that has a reprieve. */
  get sparesCaller(): boolean {
    const reprieve = currentReprieve.get();
    return reprieve !== undefined && this.#reprieves.has(reprieve);
  }

  /** Whose callbacks have not yet ended. */
  get holders(): string[] {
    return [...new Set(Array.from(this.#reprieves, ({ holder }) => holder))];
  }

  add(pool: { readonly isBusy: boolean }): void {
    this.#pools.push(pool);
  }

  reprieve(holder: string): Reprieve {
    const end = (): void => {
      this.#reprieves.delete(reprieve);
      this.check();
    };
    const reprieve: Reprieve = { holder, use: (callbacks) => currentReprieve.run(reprieve, callbacks).finally(end) };
    this.#reprieves.add(reprieve);
    return reprieve;
  }

  /** Resolves when all work has ended, or the time is up. */
  async drained(timeoutMs: number): Promise<void> {
    this.#hasBegun = true;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, timeoutMs);
      this.#waiting.push(resolve);
      this.check();
    });
    clearTimeout(timer);
  }

  /** Call when some work has ended. */
  check(): void {
    if (!this.#hasBegun || this.#reprieves.size > 0 || this.#pools.some((pool) => pool.isBusy)) return;
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
