import type { TransactionOutcome } from './definition';

/** Something that lives as long as a scope, such as the mapper engine's session. */
export interface ScopeResource {
  /** Awaited inside the scope: before a savepoint is set in it, and as the last thing before it commits. */
  flush(isLast: boolean): Promise<void> | undefined;
  /** Awaited when the scope has ended, before afterCommit callbacks. A released savepoint is `committed`. */
  completed(outcome: TransactionOutcome): Promise<void> | undefined;
  /** Calls `send`, which sends a statement of somebody else's, after those that it holds back. */
  admit?<T>(send: () => Promise<T>): Promise<T>;
  /** Told that somebody else writes, in its scope or in one within that. */
  noteOtherWrite?(): void;
}

/** The resources of one scope. */
export class ScopeResources {
  readonly #outer: ScopeResources | undefined;
  #byKey: Map<object, ScopeResource> | undefined;
  #hadLastFlush = false;

  /** `outer` are those of the scope around a savepoint. */
  constructor(outer: ScopeResources | undefined) {
    this.#outer = outer;
  }

  /** Whether what a resource holds back from now on would never be flushed. */
  get hadLastFlush(): boolean {
    return this.#hadLastFlush;
  }

  /** The resource under this key, which is made on first use. */
  obtain<T extends ScopeResource>(key: object, create: () => T): T {
    this.#byKey ??= new Map();
    let resource = this.#byKey.get(key);
    if (!resource) {
      resource = create();
      this.#byKey.set(key, resource);
    }
    return resource as T;
  }

  /** Calls `send`, which sends a statement that none of the resources knows of, once they are ready for it. */
  admit<T>(writes: boolean, send: () => Promise<T>): Promise<T> {
    if (writes) this.#noteOtherWrite();
    for (const resource of this.#byKey?.values() ?? []) if (resource.admit) return resource.admit(send);
    return send();
  }

  flush(isLast: boolean): Promise<unknown> | undefined {
    this.#hadLastFlush ||= isLast;
    return this.#inTurn((resource) => resource.flush(isLast));
  }

  completed(outcome: TransactionOutcome): Promise<unknown> | undefined {
    return this.#inTurn((resource) => resource.completed(outcome));
  }

  #noteOtherWrite(): void {
    this.#byKey?.forEach((resource) => resource.noteOtherWrite?.());
    if (this.#outer) this.#outer.#noteOtherWrite();
  }

  /** Makes no promise unless a resource does. */
  #inTurn(step: (resource: ScopeResource) => Promise<void> | undefined): Promise<unknown> | undefined {
    let pending: Promise<unknown> | undefined;
    for (const resource of this.#byKey?.values() ?? []) {
      pending = pending ? pending.then(() => step(resource)) : step(resource);
    }
    return pending;
  }
}
