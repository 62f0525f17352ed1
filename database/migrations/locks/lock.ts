import type { MigrationOptions } from '../options';

export type LockOptions = Pick<MigrationOptions, 'table' | 'lockWaitMs' | 'createSchemas'>;

/** A lock that is held on a connection of its own, and ends with the process that holds it. */
export interface Lock {
  /** Takes it if it is free. */
  attempt(): Promise<boolean>;
  /** Keeps it from timing out. Rejects if it has been lost. */
  renew(): Promise<unknown>;
  release(): Promise<unknown>;
}

/** The pause between two attempts. */
export const POLL_MS = 100;
