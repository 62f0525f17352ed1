import type { ResultSet } from '../../database/query';
import { about, ExecutorError } from '../errors';
import type { Row } from '../results/layout';
import { selectedValue, setLazyRelation, setRelation } from '../results/relations';
import type { SelectMapping } from '../results/result-map';
import type { ResultPlan } from '../results/result-plan';
import type { SelectForm } from '../results/return-forms';
import type { PendingSelect, Preloaded } from '../results/row-merger';
import type { Statement } from '../statements/statement';
import { type CachedRows, queryKey, readThroughCache, sharedResultsOf, writeThroughCache } from './caching';
import { execute, type Executor, type SessionState } from './executor';
import { prepare, type Prepared, prepareNow, type Rewrite } from './prepare';
import { callProcedure, type RoutineCall } from './procedures';

export type StatementCall = RoutineCall;

/**
 * The results of one select and of the selects nested in it, by key. Equal nested selects run once, and circular ones
 * close, because results are entered before their own nested selects run. Null stands for results not yet constructed.
 */
export type ResultGraph = Map<string, unknown[] | null>;

/** A select as a user calls it. It may throw as well as reject. */
export function select(executor: Executor, call: StatementCall, plan: ResultPlan, form: SelectForm): Promise<unknown> {
  const { statement, rowBounds } = call;
  const { plugins, readsCache, clearsSession } = statement;
  const zone = executor.dataSource.dialect.timeZone;
  if (plugins || readsCache || clearsSession || plan.hasSelects || sessionOf(executor, statement)) {
    const selecting =
      plugins?.run('Executor.query', call, (inner) => runSelect(executor, inner, plan)) ??
      runSelect(executor, call, plan);
    return selecting.then((results) => form(results, zone));
  }
  // Nothing is looked up or kept, so the rows go straight to their mapper.
  if (rowBounds) plan.checkBounds(rowBounds);
  const { query } = prepareNow(call);
  executor.noteStatement?.(statement, query);
  return execute(executor, statement, query, (rows) => form(plan.map(rows.resultSets, zone, rowBounds).results, zone));
}

/** The session whose cache a statement uses. */
function sessionOf({ session }: Executor, { settings, clearsSession }: Statement): SessionState | undefined {
  return settings.localCacheScope === 'SESSION' && !clearsSession ? session : undefined;
}

export function fetchRows(executor: Executor, call: StatementCall, prepared: Prepared): Promise<CachedRows> {
  const { statement } = call;
  const { query } = prepared;
  executor.noteStatement?.(statement, query);
  if (statement.readsCache) return readThroughCache(executor, statement, query, statement.readsCache);
  if (!statement.clearsSession) return execute(executor, statement, query);
  return writeThroughCache(executor, statement, () =>
    statement.isCall ? callProcedure(executor, call, prepared, mapCursor) : execute(executor, statement, query),
  );
}

/** The whole way, through caches, nested selects and the plugins inside `Executor.query`. */
export async function runSelect(
  executor: Executor,
  call: StatementCall,
  plan: ResultPlan,
  rewrite?: Rewrite,
  outer?: ResultGraph,
): Promise<unknown[]> {
  const { statement, rowBounds } = call;
  plan.checkBounds(rowBounds);
  const preparing = prepare(call, rewrite);
  const prepared = preparing instanceof Promise ? await preparing : preparing;

  const session = sessionOf(executor, statement);
  if (session) session.results ??= new Map();
  const sessionResults = session?.results;
  const mappedAs = `${plan.id} ${rowBounds?.offset} ${rowBounds?.limit}`;
  const key = `${mappedAs} ${queryKey(prepared.query)}`;
  const graph: ResultGraph = outer ?? new Map<string, unknown[]>();
  const known = graph.has(key) ? graph.get(key) : sessionResults?.get(key);
  if (known) return known;
  if (known === null) {
    throw new ExecutorError(about(statement, 'needs its own result as an argument of a constructor.'));
  }

  const rows = await fetchRows(executor, call, prepared);
  const mapRows = async (): Promise<unknown[]> => {
    const sets = rows.resultSets;
    graph.set(key, null);
    const preloaded = await preload(executor, statement, plan, sets, graph);
    const { results, selects } = plan.map(sets, executor.dataSource.dialect.timeZone, rowBounds, preloaded);
    graph.set(key, results);
    await runNestedSelects(executor, statement, selects, graph);
    return results;
  };
  const shared =
    rows.snapshot && statement.readsCache?.readOnly && !plan.hasSelects ? sharedResultsOf(rows.snapshot) : undefined;
  const handled = { ...call, boundSql: prepared.boundSql };
  const results =
    shared?.get(mappedAs) ??
    (await (statement.plugins?.run('ResultSetHandler.handleResultSets', handled, mapRows) ?? mapRows()));
  shared?.set(mappedAs, results);
  graph.set(key, results);
  // Only now is every object in the graph complete.
  if (sessionResults && !outer) for (const [each, list] of graph) sessionResults.set(each, list!);
  return results;
}

/** The results of an OUT cursor. */
export async function mapCursor(
  executor: Executor,
  owner: Statement,
  plan: ResultPlan,
  set: ResultSet,
): Promise<unknown[]> {
  const graph: ResultGraph = new Map();
  const preloaded = await preload(executor, owner, plan, [set], graph);
  const { results, selects } = plan.map([set], executor.dataSource.dialect.timeZone, undefined, preloaded);
  await runNestedSelects(executor, owner, selects, graph);
  return results;
}

async function selectFor(
  executor: Executor,
  owner: Statement,
  mapping: SelectMapping,
  parameter: unknown,
  graph?: ResultGraph,
): Promise<unknown> {
  const statement = owner.nested(mapping.select);
  const plan = statement.planFor(mapping.select.row);
  const call = { statement, parameter, dialect: executor.dataSource.dialect };
  return selectedValue(mapping, await runSelect(executor, call, plan, undefined, graph));
}

export async function runNestedSelects(
  executor: Executor,
  owner: Statement,
  selects: readonly PendingSelect[],
  graph: ResultGraph,
): Promise<void> {
  for (const { object, mapping, parameter } of selects) {
    if (mapping.lazy) {
      setLazyRelation(object, mapping, () =>
        executor.runLazy((current) => selectFor(current, owner, mapping, parameter)),
      );
    } else setRelation(object, mapping, await selectFor(executor, owner, mapping, parameter, graph));
  }
}

/** Runs the nested selects whose values constructors take. */
export async function preload(
  executor: Executor,
  owner: Statement,
  plan: ResultPlan,
  sets: readonly ResultSet[],
  graph: ResultGraph,
): Promise<Preloaded | undefined> {
  if (!plan.hasConstructorSelects) return undefined;
  const values = new Map<Row, Map<SelectMapping, unknown>>();
  for (const { row, mapping, parameter } of plan.constructorSelects(sets, executor.dataSource.dialect.timeZone)) {
    const value = await selectFor(executor, owner, mapping, parameter, graph);
    values.set(row, (values.get(row) ?? new Map<SelectMapping, unknown>()).set(mapping, value));
  }
  return values;
}
