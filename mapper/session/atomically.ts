import { currentScope } from '../../database/transaction/context';
import { definitionOf } from '../../database/transaction/definition';
import { beginTransaction, ManualTransaction } from '../../database/transaction/manual-transaction';
import { propagate } from '../../database/transaction/transaction-manager';
import type { Executor } from '../executor/executor';
import { ScopeExecutor } from './scope-executor';

type Work<T> = (executor: Executor) => Promise<T>;

const NESTED = definitionOf({ propagation: 'NESTED' });

/** An `SqlSession` is no part of the async context, and so gets its savepoint, or its transaction, by hand. */
async function inSession<T>(executor: Executor, name: string, work: Work<T>): Promise<T> {
  const { runner, dataSource } = executor;
  const inner = runner instanceof ManualTransaction ? runner.nested(name) : beginTransaction(dataSource, { name });
  const result = await work({ ...executor, runner: inner, session: undefined }).catch(async (error: unknown) => {
    await inner.rollback();
    throw error;
  });
  await inner.commit();
  return result;
}

/** Runs statements so that all of them take effect or none: under a savepoint in a transaction, else in one of their own. */
export function atomically<T>(executor: Executor, name: string, work: Work<T>): Promise<T> {
  const { dataSource, session } = executor;
  if (session && !(executor instanceof ScopeExecutor)) {
    return session.queue.inTurn(() => inSession(executor, name, work));
  }
  const inScope = (): Promise<T> => work(ScopeExecutor.of(currentScope(dataSource)!));
  return propagate({ name, definition: NESTED, work: inScope }, dataSource);
}
