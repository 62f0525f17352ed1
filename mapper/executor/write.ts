import type { QueryRunner } from '../../database/query';
import type { SelectKey } from '../statements/statement';
import { copyOfValue } from './batch';
import { writeThroughCache } from './caching';
import { execute, type Executor } from './executor';
import { assignKeys, keyDestinations, ownKeysOf } from './generated-keys';
import { writableDestinations } from './outputs';
import { prepare, type Prepared, prepareNow } from './prepare';
import { callProcedure } from './procedures';
import { mapCursor, type StatementCall } from './select';
import { applyKeys, onOneConnection } from './select-key';
import { type Finish, send } from './send';

/** The count of a write that a batch holds back. */
const NOT_YET_KNOWN = -1;

/** An insert, update or delete. With `batched` it is held back, where there is a session to hold it. It may throw as well as reject. */
export function write<T>(
  executor: Executor,
  call: StatementCall,
  batched: boolean,
  finish: Finish<number, T>,
): Promise<T> {
  const { statement } = call;
  const { plugins } = statement;
  if (!plugins && !statement.selectKey && !statement.isCall) {
    return writeThroughCache(executor, statement, () => sendWrite(executor, call, prepareNow(call), batched, finish));
  }
  const run = (inner: StatementCall): Promise<number> =>
    writeThroughCache(executor, statement, () => runWrite(executor, inner, batched));
  return (plugins ? plugins.run('Executor.update', call, run) : run(call)).then(finish);
}

async function runWrite(executor: Executor, given: StatementCall, batched: boolean): Promise<number> {
  const { statement } = given;
  const { selectKey } = statement;
  if (selectKey) for (const { property } of selectKey.keys) writableDestinations(statement, given.parameter, property);
  const call = selectKey?.order === 'BEFORE' ? await selectKeyFirst(executor, given, selectKey) : given;
  const preparing = prepare(call);
  const prepared = preparing instanceof Promise ? await preparing : preparing;
  if (selectKey?.order !== 'AFTER' && !statement.isCall) return sendWrite(executor, call, prepared, batched, Number);
  executor.noteStatement?.(statement, prepared.query);
  if (selectKey?.order === 'AFTER') return writeThenSelectKey(executor, call, prepared, selectKey);
  return (await callProcedure(executor, call, prepared, mapCursor)).count;
}

function sendWrite<T>(
  executor: Executor,
  { statement, parameter }: StatementCall,
  { boundSql, query }: Prepared,
  batched: boolean,
  finish: Finish<number, T>,
): Promise<T> {
  const keys = keyDestinations(statement, parameter);
  const queue = executor.session?.queue;
  executor.noteStatement?.(statement, query);
  if (batched && queue?.mayHold) {
    const ownKeys = ownKeysOf(statement, boundSql);
    queue.hold({ statement, query: { ...query, values: query.values.map(copyOfValue) }, keys, ownKeys });
    return Promise.resolve(finish(NOT_YET_KNOWN));
  }
  return execute(executor, statement, query, (result) => {
    assignKeys(statement, keys, query, result, executor.dataSource.dialect);
    return finish(result.count);
  });
}

async function selectKeyFirst(executor: Executor, call: StatementCall, selectKey: SelectKey): Promise<StatementCall> {
  const { query } = await prepare({ statement: selectKey.query, parameter: call.parameter, dialect: call.dialect });
  const found = await execute(executor, selectKey.query, query);
  return { ...call, parameter: applyKeys(selectKey, found, call.parameter, call.dialect.timeZone) };
}

/** For work that already has its session's turn, and must not wait for another. */
function executorOn(runner: QueryRunner, outer: Executor): Executor {
  const { dataSource, caches } = outer;
  return { dataSource, runner, caches, session: undefined, runLazy: (work) => outer.runLazy(work) };
}

async function writeThenSelectKey(
  executor: Executor,
  call: StatementCall,
  prepared: Prepared,
  selectKey: SelectKey,
): Promise<number> {
  const { statement, parameter, dialect } = call;
  const preparing = prepare({ statement: selectKey.query, parameter, dialect });
  const keyQuery = (preparing instanceof Promise ? await preparing : preparing).query;
  return onOneConnection(executor, statement.id, async (runner) => {
    const { count } = statement.isCall
      ? await callProcedure(executorOn(runner, executor), call, prepared, mapCursor)
      : await send(runner, statement, prepared.query);
    const found = await send(runner, selectKey.query, keyQuery);
    applyKeys(selectKey, found, parameter, dialect.timeZone);
    return count;
  });
}
