import { checkOptions, type MemberDecorator } from '../../container/decorators/bean';
import { BeanDefinitionError } from '../../container/errors';
import { type EventType, listener } from '../../container/events/events';
import { currentTransaction } from '../../database/transaction/context';
import type { TransactionSynchronization } from '../../database/transaction/status';
import { didYouMean } from '../../support/did-you-mean';
import { log } from '../log';

/** The options of `@TransactionalEventListener`. */
export interface TransactionalEventListenerOptions {
  /** When the listener runs. The default is `AFTER_COMMIT`. */
  readonly phase?: 'BEFORE_COMMIT' | 'AFTER_COMMIT' | 'AFTER_ROLLBACK' | 'AFTER_COMPLETION';
  /** Runs it at once for an event from outside a transaction, which it would otherwise not get. */
  readonly fallbackExecution?: boolean;
}

type Phase = NonNullable<TransactionalEventListenerOptions['phase']>;

// AFTER_COMMIT is not an afterCommit callback, whose failure would reject a call that has committed.
const PHASES: Readonly<Record<Phase, (deliver: () => unknown) => TransactionSynchronization>> = {
  BEFORE_COMMIT: (deliver) => ({ beforeCommit: deliver }),
  AFTER_COMMIT: (deliver) => ({ afterCompletion: (outcome) => outcome === 'committed' && deliver() }),
  AFTER_ROLLBACK: (deliver) => ({ afterCompletion: (outcome) => outcome === 'rolledBack' && deliver() }),
  AFTER_COMPLETION: (deliver) => ({ afterCompletion: deliver }),
};

/** Like `@EventListener`, but holds each event back until a phase of the transaction in which it was published. */
export function TransactionalEventListener(options?: TransactionalEventListenerOptions): MemberDecorator;
/** The same, for events of these classes in place of the class of the method's parameter. */
export function TransactionalEventListener(
  types: EventType | readonly EventType[],
  options?: TransactionalEventListenerOptions,
): MemberDecorator;
export function TransactionalEventListener(...args: unknown[]): MemberDecorator {
  const hasTypes = args.length > 0 && (typeof args[0] !== 'object' || Array.isArray(args[0]));
  const types = (hasTypes ? [args[0]].flat() : []) as EventType[];
  const options = (args[hasTypes ? 1 : 0] ?? {}) as TransactionalEventListenerOptions;
  checkOptions('@TransactionalEventListener', options, ['phase', 'fallbackExecution']);
  const { phase = 'AFTER_COMMIT', fallbackExecution = false } = options;
  const phases = Object.keys(PHASES);
  if (!phases.includes(phase)) {
    throw new BeanDefinitionError(
      `@TransactionalEventListener has no phase ${phase}, only ${phases.join(', ')}.${didYouMean(phase, phases)}`,
    );
  }

  return listener(types, (deliver, event) => {
    const transaction = currentTransaction();
    if (transaction) return transaction.registerSynchronization(PHASES[phase](deliver));
    if (fallbackExecution) return deliver();
    log.log('debug', `${event.constructor.name} was published outside a transaction, so no ${phase} listener gets it.`);
    return undefined;
  });
}
