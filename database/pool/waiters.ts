import type { Abort } from '../abort';
import type { Done } from '../driver';
import { Queue } from '../queue';
import type { PooledConnection } from './pooled-connection';

export interface Waiter {
  readonly holder: string;
  /** The suspended transaction around the waiter, if that holds a connection of the same pool. */
  readonly caller: string | undefined;
  readonly since: number;
  readonly done: Done<PooledConnection>;
}

/** Callers who wait for a connection. All wait equally long, so one timer, for the first in line, serves them all. */
export class Waiters {
  readonly #queue = new Queue<Waiter>();
  readonly #timeoutMs: number;
  readonly #onTimeout: (waiter: Waiter) => void;
  #timer: NodeJS.Timeout | undefined;

  constructor(timeoutMs: number, onTimeout: (waiter: Waiter) => void) {
    this.#timeoutMs = timeoutMs;
    this.#onTimeout = onTimeout;
  }

  get size(): number {
    return this.#queue.size;
  }

  add(waiter: Waiter, abort?: Abort): void {
    this.#queue.push(abort ? this.#leavingAt(abort, waiter) : waiter);
    if (!this.#timer) this.#timer = setTimeout(() => this.#expire(), this.#timeoutMs);
    else if (this.#queue.size === 1) this.#timer.ref();
  }

  shift(): Waiter | undefined {
    if (this.#queue.size === 1) this.#timer?.unref();
    return this.#queue.shift();
  }

  /** Removes and returns all of them. */
  clear(): Waiter[] {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return Array.from({ length: this.size }, () => this.#queue.shift() as Waiter);
  }

  #leavingAt(abort: Abort, waiter: Waiter): Waiter {
    const stopListening = abort.listen((error) => {
      this.#queue.delete(leaving);
      if (this.size === 0) this.#timer?.unref();
      waiter.done(error);
    });
    const done: Waiter['done'] = (outcome) => {
      stopListening();
      waiter.done(outcome);
    };
    const leaving = { ...waiter, done };
    return leaving;
  }

  #expire(): void {
    for (let first = this.#queue.peek(); first; first = this.#queue.peek()) {
      const remaining = first.since + this.#timeoutMs - performance.now();
      if (remaining > 0) {
        this.#timer = setTimeout(() => this.#expire(), remaining);
        return;
      }
      this.#queue.shift();
      this.#onTimeout(first);
    }
    this.#timer = undefined;
  }
}
