// A decorator cannot begin a transaction on an object that nobody has given a manager. That does no harm in a test with
// fakes, so nothing is said until a statement is on its way to a database.
import { ContextSlot } from '../../support';
import { IllegalTransactionStateError } from '../errors';
import { log } from '../log';

/** A call of a `@Transactional` method that has missed its advice. */
export interface UnadvisedCall {
  /** What is wrong, and the remedy. */
  readonly problem: string;
  /** The problems of its method that have been logged. */
  readonly warned: Set<string>;
  hasEnded: boolean;
}

const calls = new ContextSlot<UnadvisedCall>();
const strictDataSources = new WeakSet<object>();
/** Spares the statements of a sound application a look at the async context. */
let isAnyKnown = false;

function currentCall(): UnadvisedCall | undefined {
  const call = isAnyKnown ? calls.get() : undefined;
  return call?.hasEnded ? undefined : call;
}

/** The outermost of such calls is the one to tell of, since its transaction would have covered the others. */
export function runUnadvised<T>(call: UnadvisedCall, work: () => T): T {
  isAnyKnown = true;
  return currentCall() ? work() : calls.run(call, work);
}

/** Plain SQL has no configuration of its own, and is strict if any configuration on its data source is. */
export function markStrict(dataSource: object): void {
  strictDataSources.add(dataSource);
}

/** Warns once, or throws if `strict`, when a statement comes from an unadvised call. */
export function checkAdvised(dataSource: object, strict?: boolean): void {
  const call = currentCall();
  if (!call) return;
  const { problem, warned } = call;
  if (strict ?? strictDataSources.has(dataSource)) {
    throw new IllegalTransactionStateError(`A statement was not run, because ${problem}`);
  }
  if (!warned.has(problem)) log.log('warn', problem);
  warned.add(problem);
}
