// Advice is put on objects, so on one that neither a container nor withTransactions has seen, @Transactional can do
// nothing. Its class gets methods that say so.
import { types } from 'node:util';
import { advisorsOn, disguise, markTripwire } from '../../container/aop/wrappers';
import { classOf, isThenable, type Method } from '../../container/objects';
import { frames } from '../../database/transaction/context';
import type { Propagation } from '../../database/transaction/definition';
import { runUnadvised, type UnadvisedCall } from '../../database/transaction/unadvised';
import type { Class } from '../../support';
import { NEED_NONE } from './guard-calls';
import { iterateWithin } from './iterate-within';

/** A method that `@Transactional` applies to. */
interface Site {
  readonly owner: Class;
  readonly name: string;
  readonly propagation: Propagation;
  /** An inherited one is looked up for each call, as it would be with no tripwire in between. */
  readonly method: () => Method;
}

/** Gives the call to watch, or nothing if it has had its advice. */
type Watch = (target: unknown) => UnadvisedCall | undefined;

const UNADVISED =
  'nothing has advised its object, so the decorator does nothing. Let the container or Nest with BeanbatisModule ' +
  'make the object, or pass it to withTransactions(object, manager).';

const BYPASSED =
  'this call went around its advice, so it has no transaction. Call it as a method of its object: not through ' +
  'super, nor through a function that was bound in the constructor.';

function watchOf({ owner, name, propagation, method }: Site): Watch {
  const warned = new Set<string>();
  const isAsync = types.isAsyncFunction(method()) && !types.isGeneratorFunction(method());
  const needsTransaction = isAsync && !NEED_NONE.includes(propagation);
  return (target) => {
    // An advised call comes here through super, or when another decorator has wrapped the tripwire.
    const isAdvised = advisorsOn(target).some(({ disarmsTripwires }) => disarmsTripwires);
    if (isAdvised && (!needsTransaction || frames.get())) return undefined;
    const problem = (): string =>
      `${(classOf(target) ?? owner).name}.${name} is @Transactional, but ${isAdvised ? BYPASSED : UNADVISED}`;
    return { problem, warned, hasEnded: false };
  };
}

function asyncTripwire({ method }: Site, watch: Watch): Method {
  return async function (...args) {
    const call = watch(this);
    if (!call) return await method().apply(this, args);
    try {
      return await runUnadvised(call, () => method().apply(this, args));
    } finally {
      call.hasEnded = true;
    }
  };
}

function generatorTripwire({ method }: Site, watch: Watch): Method {
  return async function* (...args) {
    const call = watch(this);
    const steps = method().apply(this, args);
    const watched = call ? iterateWithin((step) => runUnadvised(call, step), steps) : steps;
    return yield* watched as AsyncGenerator<unknown, unknown>;
  };
}

function plainTripwire({ method }: Site, watch: Watch): Method {
  return function (...args) {
    const call = watch(this);
    if (!call) return method().apply(this, args);
    let result: unknown;
    try {
      result = runUnadvised(call, () => method().apply(this, args));
      return result;
    } finally {
      // Waiting for a promise would count as handling its rejection, and would start a lazy one.
      call.hasEnded = !isThenable(result);
    }
  };
}

/** Whoever reads the tripwire, as another decorator may, finds the kind, the text and the metadata of the method. */
export function tripwireAt(site: Site): Method {
  const method = site.method();
  const isGenerator = types.isGeneratorFunction(method);
  const isAsync = types.isAsyncFunction(method);
  // It cannot await a statement.
  if (isGenerator && !isAsync) return method;

  const makeAsync = isGenerator ? generatorTripwire : asyncTripwire;
  const tripwire = (isAsync ? makeAsync : plainTripwire)(site, watchOf(site));
  Object.defineProperty(tripwire, 'toString', { value: () => String(method), writable: true, configurable: true });
  markTripwire(tripwire, site.method);
  return disguise(tripwire, method);
}
