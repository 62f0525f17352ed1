import { frames } from './context';
import type { Participant, TransactionScope } from './scope';
import type { Transaction } from './transaction';

/** Visits the calls around the calling code that have joined this transaction. */
function forEachJoinedCall(transaction: Transaction, visit: (call: Participant) => void): void {
  for (let frame = frames.get(); frame; frame = frame.outer) {
    if (frame.joined && frame.scope?.transaction === transaction) visit(frame.joined);
  }
}

/** Call when the calling code starts a write, or holds one back for a batch. */
export function noteWrite(transaction: Transaction): void {
  forEachJoinedCall(transaction, (call) => call.noteWrite());
}

/** Call when the calling code is refused for being late. It may catch the error, and then seem to have finished. */
export function cutOffCallers(transaction: Transaction): void {
  forEachJoinedCall(transaction, (call) => call.cutOff());
}

/** A call that has joined a scope. If nobody awaits it, the scope could commit one half of its writes. */
export class JoinedCall implements Participant {
  readonly #name: string;
  readonly #scope: TransactionScope;
  #isRunning = true;
  #hasWritten = false;

  constructor(name: string, scope: TransactionScope) {
    this.#name = name;
    this.#scope = scope;
  }

  noteWrite(): void {
    if (this.#hasWritten || !this.#isRunning || this.#scope.hasEnded) return;
    this.#hasWritten = true;
    this.#scope.unfinishedWriters ??= new Set();
    this.#scope.unfinishedWriters.add(this);
  }

  /** Keeps the scope from committing, if it is ending in the middle of this call's writes. */
  cutOff(): void {
    if (!this.#hasWritten || !this.#isRunning || !this.#scope.hasEnded) return;
    this.#scope.doom(`${this.#name}, which had joined it and written, was still running. Await that call`);
  }

  fail(error: unknown): void {
    // A call that is late, and has written nothing, leaves nothing half done.
    if (this.#scope.hasEnded && !this.#hasWritten) return;
    this.#scope.doom(`${this.#name}, which had joined it, failed`, error);
    this.#scope.refuseSavepoints();
  }

  end(): void {
    this.#isRunning = false;
    this.#scope.unfinishedWriters?.delete(this);
  }
}
