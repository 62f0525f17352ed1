import { MAX_DELAY_MS } from '../data-source-options';
import type { Connection } from '../driver';

/** How long after a transaction's timeout the server may still answer. To close at once would leave commits in doubt. */
export const LAST_ANSWER_MS = 1000;

/** Closes a connection after a delay, which fails the operation that waits on it. The result calls that off. */
export function closeAfter(connection: Pick<Connection, 'close'>, delayMs: number): () => void {
  let immediate: NodeJS.Immediate | undefined;
  const close = (): void => {
    // After a busy spell, timers fire before sockets are read, and the answer may be there already.
    immediate = setImmediate(() => void connection.close());
  };
  const timer = setTimeout(close, Math.min(delayMs, MAX_DELAY_MS));
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
}
