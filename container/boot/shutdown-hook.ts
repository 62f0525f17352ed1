import { constants } from 'node:os';
import { log } from '../log';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** One pair of listeners serves every context, so that the process ends only once all have closed. */
const closers = new Set<() => Promise<void>>();

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

function onSignal(signal: NodeJS.Signals): void {
  // A second signal now ends the process at once.
  stopListening();
  // An application that listens for the signal itself decides when to exit.
  const exits = process.listenerCount(signal) === 0;
  log.log('info', `Shutting down on ${signal}.`);
  void Promise.allSettled([...closers].map((close) => close())).then((results) => {
    const failures = results.filter((result) => result.status === 'rejected');
    for (const { reason } of failures) log.log('error', 'The application did not shut down cleanly.', reason);
    if (exits) process.exit(failures.length > 0 ? 1 : 128 + constants.signals[signal]);
  });
}

/** Calls `close` on SIGTERM or SIGINT, and then ends the process. Returns the function that undoes this. */
export function closeOnSignal(close: () => Promise<void>): () => void {
  // First, so that the application's own `once` listeners are still there to be counted.
  if (closers.size === 0) for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  closers.add(close);
  return () => {
    closers.delete(close);
    if (closers.size === 0) stopListening();
  };
}
