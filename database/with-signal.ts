import { ConfigurationError } from '../support';
import { Abort, currentAbort, runUnder } from './abort';
import { CommitOutcomeUnknownError } from './errors';

const MAX_CAUSES = 10;

/** The calls that run under each signal. They share one listener, since Node warns of more than ten. */
const calls = new WeakMap<AbortSignal, Set<Abort>>();

function onAbort({ target }: Event): void {
  const signal = target as AbortSignal;
  calls.get(signal)?.forEach((abort) => abort.fire(signal.reason));
}

function watch(signal: AbortSignal, abort: Abort): () => void {
  const running = calls.get(signal) ?? new Set();
  calls.set(signal, running.add(abort));
  if (running.size === 1) signal.addEventListener('abort', onAbort);
  return () => {
    abort.hasEnded = true;
    running.delete(abort);
    if (running.size === 0) signal.removeEventListener('abort', onAbort);
  };
}

/** Whether an error only passes the reason on, as those of a failed batch or of a query builder do. */
function comesFrom(reason: unknown, error: unknown): boolean {
  for (let depth = 0; error && depth < MAX_CAUSES; depth++) {
    if (error instanceof CommitOutcomeUnknownError) return false;
    error = (error as Error).cause;
    if (error === reason) return true;
  }
  return false;
}

/**
 * Runs `work`. Once the signal aborts, its statements are cancelled or refused with the signal's reason, its cursors
 * are closed and its transactions rolled back. It settles when `work` does, so what has committed is not called aborted.
 */
export async function withSignal<T>(signal: AbortSignal | undefined, work: () => T | PromiseLike<T>): Promise<T> {
  if (typeof work !== 'function' || (signal !== undefined && typeof signal?.addEventListener !== 'function')) {
    throw new ConfigurationError(
      'withSignal takes an AbortSignal and a function, as in withSignal(controller.signal, () => orders.search()).',
    );
  }
  const abort = new Abort(currentAbort());
  if (signal?.aborted) throw signal.reason;
  abort.throwIfAborted();
  if (!signal) return await work();
  const end = watch(signal, abort);
  try {
    // Resolved in here, a query builder that starts when it is awaited starts under the signal.
    return await runUnder(abort, async () => await work());
  } catch (error) {
    throw abort.error && comesFrom(abort.error.reason, error) ? abort.error.reason : error;
  } finally {
    end();
  }
}
