import type { SelectKey } from '../statements/statement';
import { copyOfValue } from './batch';
import { writeThroughCache } from './caching';
import { execute, type Executor } from './executor';
import { assignKeys, bringsOwnKey, keyDestinations } from './generated-keys';
import { writableDestinations } from './outputs';
import { prepare, type Prepared } from './prepare';
import { callProcedure } from './procedures';
import type { StatementCall } from './select';
import { applyKeys, together } from './select-key';
import { send } from './send';

/** The count of a write that a batch holds back. */
const NOT_YET_KNOWN = -1;

/** An insert, update or delete. With `batched` it is held back, where there is a session to hold it. */
export function write(executor: Executor, call: StatementCall, batched: boolean): Promise<number> {
  const run = (inner: StatementCall): Promise<number> =>
    writeThroughCache(executor, inner.statement, () => runWrite(executor, inner, batched));
  return call.statement.plugins ? call.statement.plugins.run('Executor.update', call, run) : run(call);
}

async function runWrite(executor: Executor, given: StatementCall, batched: boolean): Promise<number> {
  const { statement } = given;
  const { selectKey } = statement;
  if (selectKey) for (const { property } of selectKey.keys) writableDestinations(statement, given.parameter, property);
  const call = selectKey?.order === 'BEFORE' ? await selectKeyFirst(executor, given, selectKey) : given;
  const preparing = prepare(call);
  const prepared = preparing instanceof Promise ? await preparing : preparing;
  executor.noteStatement?.(statement, prepared.query);
  if (selectKey?.order === 'AFTER') return writeThenSelectKey(executor, call, prepared, selectKey);
  if (statement.isCall) return (await callProcedure(executor, call, prepared)).count;

  const { boundSql, query } = prepared;
  const keys = keyDestinations(statement, call.parameter);
  const queue = executor.session?.queue;
  if (batched && queue?.mayHold) {
    const hasOwnKey = bringsOwnKey(statement, boundSql);
    queue.hold({ statement, query: { ...query, values: query.values.map(copyOfValue) }, keys, hasOwnKey });
    return NOT_YET_KNOWN;
  }
  const result = await execute(executor, statement, query);
  assignKeys(statement, keys, result, executor.dataSource.dialect.timeZone);
  return result.count;
}

async function selectKeyFirst(executor: Executor, call: StatementCall, selectKey: SelectKey): Promise<StatementCall> {
  const { query } = await prepare({ statement: selectKey.query, parameter: call.parameter });
  const found = await execute(executor, selectKey.query, query);
  return { ...call, parameter: applyKeys(selectKey, found, call.parameter, executor.dataSource.dialect.timeZone) };
}

async function writeThenSelectKey(
  executor: Executor,
  { statement, parameter }: StatementCall,
  { query }: Prepared,
  selectKey: SelectKey,
): Promise<number> {
  const preparing = prepare({ statement: selectKey.query, parameter });
  const keyQuery = (preparing instanceof Promise ? await preparing : preparing).query;
  return together(executor, statement.id, async (runner) => {
    const { count } = await send(runner, statement, query);
    applyKeys(
      selectKey,
      await send(runner, selectKey.query, keyQuery),
      parameter,
      executor.dataSource.dialect.timeZone,
    );
    return count;
  });
}
