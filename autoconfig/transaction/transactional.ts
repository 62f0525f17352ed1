import { types } from 'node:util';
import { annotation, type ClassOrMemberDecorator } from '../../container/annotations';
import { methodsOf } from '../../container/aop/bean-methods';
import { isTripwire } from '../../container/aop/wrappers';
import { checkOptions } from '../../container/decorators/bean';
import { AopConfigError } from '../../container/errors';
import { type Method, overrideMethod } from '../../container/objects';
import { definitionOf, type TransactionOptions } from '../../database/transaction/definition';
import { type CallTrail, captureTrail } from '../../mapper/discovery/call-trail';
import type { Class } from '../../support';
import { isDeclaredSynchronous, wasWrittenAsync } from './method-kind';
import { tripwireAt } from './tripwire';

/** The options of `@Transactional`. */
export interface TransactionalOptions extends Omit<TransactionOptions, 'name'> {
  /** The name of a `DataSourceTransactionManager` bean. The default is the only one, or the `@Primary` one. */
  readonly transactionManager?: string | undefined;
}

const OPTIONS = [
  'propagation',
  'isolation',
  'readOnly',
  'timeout',
  'rollbackFor',
  'noRollbackFor',
  'retry',
  'transactionManager',
];

const TRAIL_DEPTH = 5;

const trails = new WeakMap<TransactionalOptions, CallTrail>();

/** @internal Where a class was decorated with these options. Undefined when they stand on a method. */
export function classTrailOf(options: TransactionalOptions): CallTrail | undefined {
  return trails.get(options);
}

/** Why a member cannot run in a transaction, as far as that shows when it is decorated. */
function obstacle(
  { propagation }: TransactionalOptions,
  target: object,
  member: string | symbol,
  descriptor?: PropertyDescriptor,
): string | undefined {
  const method: unknown = descriptor?.value;
  if (typeof target === 'function') return 'it is static, and only the methods of a bean are advised';
  if (typeof member === 'symbol') return 'it is named by a symbol, and such methods are not advised';
  if (descriptor?.get ?? descriptor?.set) return 'it is an accessor. Make it an async method';
  // It begins nothing, so there is nothing to await.
  if (propagation === 'SUPPORTS') return undefined;
  if (types.isGeneratorFunction(method)) {
    return 'it is a generator, whose body runs after the call has returned. Loop over it in a @Transactional method';
  }
  return isDeclaredSynchronous(target, member, method) ? 'it returns no promise. Make it async' : undefined;
}

function armMethod(prototype: object, name: string, given?: PropertyDescriptor): void {
  const own = Object.getOwnPropertyDescriptor(prototype, name);
  const method = (given ?? own)?.value as Method | undefined;
  if (typeof method !== 'function' || isTripwire(method)) return;
  const tripwire = tripwireAt({ owner: prototype.constructor as Class, name, method: () => method });
  // Compiled code defines the method anew from the descriptor. Code that calls the decorator by hand may not.
  if (given) given.value = tripwire;
  if (own?.value === method) overrideMethod(prototype, name, tripwire);
}

function armClass(owner: Class): void {
  const prototype = owner.prototype as object;
  const base = Object.getPrototypeOf(prototype) as Record<string, Method>;
  for (const [name, method] of methodsOf(prototype)) {
    if (Object.hasOwn(prototype, name)) {
      armMethod(prototype, name);
    } else if (wasWrittenAsync(method) && !isTripwire(method)) {
      overrideMethod(prototype, name, tripwireAt({ owner, name, method: () => base[name]! }));
    }
  }
}

/**
 * Runs a method in a transaction, which commits when the method resolves and rolls back when it rejects.
 * On a class, it does so for each async method that has no `@Transactional` of its own. The object must be a bean or a
 * Nest provider, or have been given to `withTransactions`.
 */
export function Transactional(options: TransactionalOptions = {}): ClassOrMemberDecorator {
  if (typeof options !== 'object' || arguments.length > 1) {
    throw new AopConfigError('@Transactional takes an object of options, or none: write @Transactional().');
  }
  checkOptions('@Transactional', options, OPTIONS);
  return (target, member, descriptor) => {
    const own = { ...options };
    annotation(Transactional, own)(target, member);
    const { name: className } = typeof target === 'function' ? target : target.constructor;
    const name = member === undefined ? className : `${className}.${String(member)}`;
    const { transactionManager, ...rest } = options;
    definitionOf({ ...rest, name });

    const problem = member === undefined ? undefined : obstacle(options, target, member, descriptor);
    if (problem) throw new AopConfigError(`${name} cannot be @Transactional: ${problem}.`);
    if (member !== undefined) return armMethod(target, member as string, descriptor);
    trails.set(own, captureTrail(TRAIL_DEPTH));
    armClass(target as Class);
  };
}
