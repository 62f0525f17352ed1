// Advice is put on objects, so on one that neither a container nor withTransactions has seen, @Transactional can do
// nothing. Its class gets methods that say so.
import { types } from 'node:util';
import type { Advisor } from '../../container/aop/join-point';
import { adviseAlone, declaredBehind } from '../../container/aop/weaver';
import { advisorsOn, disguise, markTripwire, withoutTripwire } from '../../container/aop/wrappers';
import { classOf, isThenable, type Method } from '../../container/objects';
import { keepWithin } from '../../database/keep-within';
import { frames } from '../../database/transaction/context';
import { runUnadvised, type UnadvisedCall } from '../../database/transaction/unadvised';
import type { Class } from '../../support';
import { iterateWithin } from './iterate-within';
import { wasWrittenAsync } from './method-kind';

/** A method that `@Transactional` applies to. */
interface Site {
  readonly owner: Class;
  readonly name: string;
  /** An inherited one is looked up for each call, as it would be with no tripwire in between. */
  readonly method: () => Method;
}

/** What to run for a call and, if its object has no advice, the call to watch. */
type Route = (target: unknown) => { readonly method: Method; readonly call?: UnadvisedCall };

const UNADVISED =
  'is @Transactional, but nothing has advised its object, so the decorator does nothing. Let the container, or Nest ' +
  'with BeanbatisModule, make the object, or pass it to withTransactions(object, manager).';

const THROUGH_SUPER =
  'is @Transactional, but was called around its bean, as through super, so the decorator does nothing. Call it ' +
  'through this, or from a @Transactional method.';

const disarms = ({ disarmsTripwires }: Advisor): boolean => disarmsTripwires === true;

const isAwaited = (method: Method): boolean => wasWrittenAsync(method) && !types.isGeneratorFunction(method);

function routeOf({ owner, name, method }: Site): Route {
  const warned = new Set<string>();
  const lateAdvice = new WeakMap<Advisor, Map<Class, Method>>();

  // The call has missed its object's own method: it was bound in the constructor, or taken from the prototype, as
  // Nest takes GraphQL resolvers and the handlers of gateways.
  const adviseLate = (target: object, type: Class, advisor: Advisor): Method => {
    const byClass = lateAdvice.get(advisor) ?? new Map<Class, Method>();
    const advised = byClass.get(type) ?? adviseAlone(target, name, method(), advisorsOn(target).filter(disarms));
    lateAdvice.set(advisor, byClass.set(type, advised));
    return advised;
  };

  const watched = (type: Class, flaw: string): ReturnType<Route> => ({
    method: method(),
    call: { problem: `${type.name}.${name} ${flaw}`, warned, hasEnded: false },
  });

  return (target) => {
    const type = classOf(target) ?? owner;
    const advisor = advisorsOn(target).find(disarms);
    if (!advisor) return watched(type, UNADVISED);

    // An advised call comes here only from an override, or from a function that has wrapped or bound the tripwire.
    const declared = declaredBehind(Reflect.get(target as object, name));
    const mayBeAdvised = declared === undefined || withoutTripwire(declared) !== withoutTripwire(method());
    if (mayBeAdvised && frames.get()) return { method: method() };
    if (type === owner || advisor.coversSuper) return { method: adviseLate(target as object, type, advisor) };

    // The advice of a generator or a synchronous method leaves no frame to show that it has run.
    const isCovered = frames.get() !== undefined || (mayBeAdvised && !isAwaited(method()));
    return isCovered ? { method: method() } : watched(type, THROUGH_SUPER);
  };
}

function asyncTripwire(route: Route): Method {
  return async function (...args) {
    const { method, call } = route(this);
    if (!call) return await method.apply(this, args);
    try {
      return await runUnadvised(call, () => method.apply(this, args));
    } finally {
      call.hasEnded = true;
    }
  };
}

function generatorTripwire(route: Route): Method {
  return async function* (...args) {
    const { method, call } = route(this);
    const steps = method.apply(this, args);
    const watched = call ? iterateWithin((step) => runUnadvised(call, step), steps) : steps;
    return yield* watched as AsyncGenerator<unknown, unknown>;
  };
}

function plainTripwire(route: Route): Method {
  return function (...args) {
    const { method, call } = route(this);
    if (!call) return method.apply(this, args);
    let result: unknown;
    try {
      const watched = <T>(work: () => T): T => runUnadvised(call, work);
      result = keepWithin(watched, () => method.apply(this, args));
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
  const tripwire = (isAsync ? makeAsync : plainTripwire)(routeOf(site));
  Object.defineProperty(tripwire, 'toString', { value: () => String(method), writable: true, configurable: true });
  markTripwire(tripwire, site.method);
  return disguise(tripwire, method);
}
