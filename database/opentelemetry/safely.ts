import { diag } from '@opentelemetry/api';

/** A sampler or a processor that throws must not fail a statement, nor hide that a transaction has committed. */
export function safely<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    diag.error('beanbatis could not record telemetry.', error);
    return undefined;
  }
}
