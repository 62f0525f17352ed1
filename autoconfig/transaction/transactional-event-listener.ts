import { checkParentheses, isDecoratorCall } from '../../container/annotations';
import { checkOptions, type MemberDecorator } from '../../container/decorators/bean';
import { BeanDefinitionError } from '../../container/errors';
import { type EventType, listener } from '../../container/events/events';
import { currentTransaction, innermostScope } from '../../database/transaction/context';
import type { TransactionOutcome, TransactionSynchronization } from '../../database/transaction/definition';
import type { ScopeResource } from '../../database/transaction/scope-resources';
import { didYouMean } from '../../support';
import { log } from '../log';

/** The options of `@TransactionalEventListener`. */
export interface TransactionalEventListenerOptions {
  /** When the listener runs. The default is `AFTER_COMMIT`. */
  readonly phase?: 'BEFORE_COMMIT' | 'AFTER_COMMIT' | 'AFTER_ROLLBACK' | 'AFTER_COMPLETION';
  /** Runs it at once for an event from outside a transaction, which it would otherwise not get. */
  readonly fallbackExecution?: boolean;
}

type Phase = NonNullable<TransactionalEventListenerOptions['phase']>;

const PHASES: readonly Phase[] = ['BEFORE_COMMIT', 'AFTER_COMMIT', 'AFTER_ROLLBACK', 'AFTER_COMPLETION'];

/** Learns how a NESTED scope ends. One that was never awaited is rolled back without saying so. */
class Savepoint implements ScopeResource {
  isReleased = false;

  flush(): undefined {}

  completed(outcome: TransactionOutcome): undefined {
    this.isReleased = outcome === 'committed';
  }
}

/** An event shares the fate of the work around it: rolled back with any NESTED scope that it was published in. */
function synchronizationFor(phase: Phase, deliver: () => unknown): TransactionSynchronization {
  const savepoints: Savepoint[] = [];
  for (let scope = innermostScope(); scope?.parent; scope = scope.parent) {
    savepoints.push(scope.resources.obtain(Savepoint, () => new Savepoint()));
  }
  const stands = (): boolean => savepoints.every(({ isReleased }) => isReleased);
  if (phase === 'BEFORE_COMMIT') return { beforeCommit: () => stands() && deliver() };
  // AFTER_COMMIT is not an afterCommit callback, whose failure would reject a call that has committed.
  return {
    afterCompletion(outcome) {
      const fate = stands() ? outcome : 'rolledBack';
      const isDue = phase === 'AFTER_COMPLETION' || fate === (phase === 'AFTER_COMMIT' ? 'committed' : 'rolledBack');
      return isDue && deliver();
    },
  };
}

/** Like `@EventListener`, but holds each event back until a phase of the transaction in which it was published. */
export function TransactionalEventListener(options?: TransactionalEventListenerOptions): MemberDecorator;
/** The same, for events of these classes in place of the class of the method's parameter. */
export function TransactionalEventListener(
  types: EventType | readonly EventType[],
  options?: TransactionalEventListenerOptions,
): MemberDecorator;
export function TransactionalEventListener(...args: unknown[]): MemberDecorator {
  checkParentheses('@TransactionalEventListener', isDecoratorCall(args));
  const hasTypes = args.length > 0 && (typeof args[0] !== 'object' || Array.isArray(args[0]));
  const types = (hasTypes ? [args[0]].flat() : []) as EventType[];
  const options = (args[hasTypes ? 1 : 0] ?? {}) as TransactionalEventListenerOptions;
  checkOptions('@TransactionalEventListener', options, ['phase', 'fallbackExecution']);
  const { phase = 'AFTER_COMMIT', fallbackExecution = false } = options;
  if (!PHASES.includes(phase)) {
    throw new BeanDefinitionError(
      `@TransactionalEventListener has no phase ${phase}, only ${PHASES.join(', ')}.${didYouMean(phase, PHASES)}`,
    );
  }

  return listener(types, (deliver, event) => {
    const transaction = currentTransaction();
    if (transaction) return transaction.registerSynchronization(synchronizationFor(phase, deliver));
    if (fallbackExecution) return deliver();
    log.log('debug', `${event.constructor.name} was published outside a transaction, so no ${phase} listener gets it.`);
    return undefined;
  });
}
