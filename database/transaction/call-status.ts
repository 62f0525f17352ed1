import { TransactionEndedError } from '../errors';
import type { TransactionStatus, TransactionSynchronization } from './definition';
import type { TransactionScope } from './scope';

/** The status of a call that owns a scope, or has joined one. */
export class CallStatus implements TransactionStatus {
  readonly #scope: TransactionScope;
  /** The name of the call, if it has joined. */
  readonly #joinedBy: string | undefined;
  #rollbackRequested = false;

  constructor(scope: TransactionScope, joinedBy?: string) {
    this.#scope = scope;
    this.#joinedBy = joinedBy;
  }

  get name(): string {
    return this.#scope.transaction.name;
  }

  get isNewTransaction(): boolean {
    return this.#joinedBy === undefined && !this.#scope.parent;
  }

  get isReadOnly(): boolean {
    return this.#scope.transaction.readOnly;
  }

  get isRollbackOnly(): boolean {
    return this.#rollbackRequested || this.#scope.isDoomed;
  }

  get isCompleted(): boolean {
    return this.#scope.hasEnded;
  }

  /** Whether `setRollbackOnly` was called on this very status. */
  get rollbackRequested(): boolean {
    return this.#rollbackRequested;
  }

  setRollbackOnly(): void {
    this.#scope.assertActive('setRollbackOnly');
    this.#rollbackRequested = true;
    if (this.#joinedBy !== undefined) this.#scope.doom(`${this.#joinedBy} called setRollbackOnly`);
  }

  registerSynchronization(synchronization: TransactionSynchronization): void {
    this.#scope.assertActive('registerSynchronization');
    const { transaction } = this.#scope;
    transaction.synchronizations ??= new Set();
    transaction.synchronizations.add(synchronization);
  }
}

/** The status of a call that runs without a transaction. As in Spring, its callbacks run when the call ends. */
export class EmptyStatus implements TransactionStatus {
  readonly isNewTransaction = false;
  readonly synchronizations = new Set<TransactionSynchronization>();
  isRollbackOnly = false;
  isCompleted = false;

  constructor(
    readonly name: string,
    readonly isReadOnly: boolean,
  ) {}

  setRollbackOnly(): void {
    this.isRollbackOnly = true;
  }

  registerSynchronization(synchronization: TransactionSynchronization): void {
    if (this.isCompleted) throw new TransactionEndedError(`registerSynchronization came after ${this.name} had ended.`);
    this.synchronizations.add(synchronization);
  }
}
