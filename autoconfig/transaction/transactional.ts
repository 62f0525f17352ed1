import { types } from 'node:util';
import { annotation, type ClassOrMemberDecorator } from '../../container/annotations';
import { checkOptions } from '../../container/decorators/bean';
import { AopConfigError } from '../../container/errors';
import { definitionOf, type TransactionOptions } from '../../database/transaction/definition';
import { type CallTrail, captureTrail } from '../../mapper/discovery/call-trail';
import { isDeclaredSynchronous } from './method-kind';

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

/**
 * Runs a method of a bean in a transaction, which commits when the method resolves and rolls back when it rejects.
 * On a class, it does so for each async method that has no `@Transactional` of its own.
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
    if (member === undefined) trails.set(own, captureTrail(TRAIL_DEPTH));
  };
}
