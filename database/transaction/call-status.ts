import { TransactionEndedError } from '../errors';
import type { Shutdown } from '../pool/shutdown';
import type { TransactionStatus, TransactionSynchronization } from './definition';
import type { TransactionScope } from './scope';
import { Synchronizations } from './synchronizations';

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
    const { shutdown } = transaction.connection.pool.settings;
    transaction.synchronizations ??= new Synchronizations(this.name, shutdown.reprieve(this.name));
    transaction.synchronizations.add(synchronization);
  }
}

/** The status of a call that runs without a transaction. As in Spring, its callbacks run when the call ends. */
export class EmptyStatus implements TransactionStatus {
  readonly isNewTransaction = false;
  synchronizations: Synchronizations | undefined;
  isRollbackOnly = false;
  isCompleted = false;
  /** Nothing for a call that came when the data source was closing: that is new work, its callbacks included. */
  readonly #shutdown: Shutdown | undefined;

  constructor(
    readonly name: string,
    readonly isReadOnly: boolean,
    shutdown: Shutdown,
  ) {
    this.#shutdown = shutdown.hasBegun ? undefined : shutdown;
  }

  setRollbackOnly(): void {
    this.isRollbackOnly = true;
  }

  registerSynchronization(synchronization: TransactionSynchronization): void {
    if (this.isCompleted) throw new TransactionEndedError(`registerSynchronization came after ${this.name} had ended.`);
    this.synchronizations ??= new Synchronizations(this.name, this.#shutdown?.reprieve(this.name));
    this.synchronizations.add(synchronization);
  }
}
