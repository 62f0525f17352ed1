// A transaction must begin before its method is called, and its caller must get a promise. A method that is not known
// to return one, and a generator, can be given none, so they run under a guard.
import { types } from 'node:util';
import type { MethodInterceptor } from '../../container/aop/join-point';
import { keepWithin } from '../../database/keep-within';
import { currentGuard, currentTransaction, guards, innermostScope } from '../../database/transaction/context';
import type { Propagation, TransactionDefinition } from '../../database/transaction/definition';
import { iterateWithin } from './iterate-within';

const MAY_JOIN: readonly Propagation[] = ['REQUIRED', 'MANDATORY', 'SUPPORTS'];
const NEED_NONE: readonly Propagation[] = ['SUPPORTS', 'NOT_SUPPORTED', 'NEVER'];

/** As when an async method has joined, a rejection keeps the caller's transaction from committing. */
function doomOnRejection(result: unknown, name: string, definition: TransactionDefinition): unknown {
  const scope = innermostScope();
  if (!scope || !types.isPromise(result)) return result;
  return result.catch((error: unknown) => {
    if (definition.rollsBackOn(error)) scope.doom(`${name}, which had joined it, failed`, error);
    throw error;
  });
}

export function guardCalls(name: string, definition: TransactionDefinition, isGenerator: boolean): MethodInterceptor {
  const { propagation } = definition;
  const inside = MAY_JOIN.includes(propagation);
  const outside = NEED_NONE.includes(propagation);
  const [flaw, remedy] = isGenerator
    ? ['is a generator', 'Loop over it in a @Transactional method']
    : ['is not async', 'Mark it async'];
  const problem =
    `${name} ${flaw}, so the @Transactional of its class (${propagation}) cannot apply to it. ` +
    `${remedy}, or give it @Transactional({ propagation: 'SUPPORTS' }) if it needs no transaction.`;

  const guarded = <T>(work: () => T): T => {
    if (inside && outside) return work();
    const outer = currentGuard();
    const allowed = { inside: inside && outer?.inside !== false, outside: outside && outer?.outside !== false };
    return guards.run({ problem, status: currentTransaction(), ...allowed }, work);
  };
  if (isGenerator) return (call) => iterateWithin(guarded, call.proceed());
  return (call) => {
    const result = keepWithin(guarded, () => call.proceed());
    return inside ? doomOnRejection(result, name, definition) : result;
  };
}
