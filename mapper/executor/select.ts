import type { QueryResult, ResultSet } from '../../database/query';
import { located } from '../../support/problems';
import { BindingError, ExecutorError } from '../errors';
import type { Call } from '../plugins/plugin-chain';
import type { PendingSelect, Preloaded } from '../results/folder';
import type { Row } from '../results/layout';
import { selectedValue, setLazyRelation, setRelation } from '../results/relations';
import type { SelectMapping } from '../results/result-map';
import type { ResultPlan } from '../results/result-plan';
import type { Statement } from '../statements/statement';
import { type CachedRows, queryKey, readThroughCache, sharedResultsOf, writeThroughCache } from './caching';
import { execute, type Executor, type SessionState } from './executor';
import { prepare, type Prepared, prepareNow, type Rewrite } from './prepare';
import { callProcedure } from './procedures';
import { type Finish, unchanged } from './send';

export type StatementCall = Call<Statement>;

/**
 * The results of one select and of the selects nested in it, by key. Equal nested selects run once, and circular ones
 * close, because results are entered before their own nested selects run. Null stands for results not yet constructed.
 */
export type Graph = Map<string, unknown[] | null>;

/** A select as a user calls it. It may throw as well as reject. */
export function select<T>(
  executor: Executor,
  call: StatementCall,
  plan: ResultPlan,
  finish: Finish<unknown[], T>,
): Promise<T> {
  const { statement, rowBounds } = call;
  const { plugins } = statement;
  if (plugins) return plugins.run('Executor.query', call, (inner) => runSelect(executor, inner, plan)).then(finish);
  if (statement.readsCache || statement.clearsSession || plan.hasSelects || sessionOf(executor, statement)) {
    return runSelect(executor, call, plan).then(finish);
  }
  // Nothing is looked up or kept, so the rows go straight to their mapper.
  checkBounds(call, plan);
  const { query } = prepareNow(call);
  const zone = executor.dataSource.dialect.timeZone;
  executor.noteStatement?.(statement, query);
  return execute(executor, statement, query, (rows) =>
    finish(plan.map(rowsOf(statement, plan, rows), zone, rowBounds).results),
  );
}

/** The session whose cache a statement uses. */
function sessionOf({ session }: Executor, { settings, clearsSession }: Statement): SessionState | undefined {
  return settings.localCacheScope === 'SESSION' && !clearsSession ? session : undefined;
}

export function checkBounds({ statement, rowBounds }: StatementCall, plan: ResultPlan): void {
  if (rowBounds && statement.settings.safeRowBoundsEnabled && plan.mappers.some(({ hasJoins }) => hasJoins)) {
    const message = `${statement.id} has nested result maps, on which safeRowBoundsEnabled forbids RowBounds.`;
    throw new BindingError(located(statement.origin, message));
  }
}

export function fetchRows(executor: Executor, call: StatementCall, prepared: Prepared): Promise<CachedRows> {
  const { statement } = call;
  executor.noteStatement?.(statement, prepared.query);
  if (statement.readsCache) return readThroughCache(executor, statement, prepared.query, statement.readsCache);
  if (!statement.clearsSession) return execute(executor, statement, prepared.query, unchanged);
  return writeThroughCache(executor, statement, () =>
    statement.isCall
      ? callProcedure(executor, call, prepared)
      : execute(executor, statement, prepared.query, unchanged),
  );
}

function rowsOf({ id, origin }: Statement, plan: ResultPlan, { resultSets }: QueryResult): readonly ResultSet[] {
  if (plan.mappers.length > 0 || resultSets.length === 0) return resultSets;
  throw new BindingError(
    located(origin, `${id} gave rows, but has no resultType, resultMap or mapper method to say what they are.`),
  );
}

/** The whole way, through caches, nested selects and the plugins inside `Executor.query`. */
export async function runSelect(
  executor: Executor,
  call: StatementCall,
  plan: ResultPlan,
  rewrite?: Rewrite,
  outer?: Graph,
): Promise<unknown[]> {
  const { statement, rowBounds } = call;
  checkBounds(call, plan);
  const preparing = prepare(call, rewrite);
  const prepared = preparing instanceof Promise ? await preparing : preparing;

  const session = sessionOf(executor, statement);
  const sessionResults = session && (session.results ??= new Map<string, unknown[]>());
  const mappedAs = `${plan.id} ${rowBounds?.offset} ${rowBounds?.limit}`;
  const key = `${mappedAs} ${queryKey(prepared.query)}`;
  const graph: Graph = outer ?? new Map<string, unknown[]>();
  const known = graph.has(key) ? graph.get(key) : sessionResults?.get(key);
  if (known) return known;
  if (known === null) {
    throw new ExecutorError(
      located(statement.origin, `${statement.id} needs its own result as an argument of a constructor.`),
    );
  }

  const rows = await fetchRows(executor, call, prepared);
  const mapRows = async (): Promise<unknown[]> => {
    const sets = rowsOf(statement, plan, rows);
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

async function selectFor(
  executor: Executor,
  owner: Statement,
  mapping: SelectMapping,
  parameter: unknown,
  graph?: Graph,
): Promise<unknown> {
  const statement = owner.nested(mapping.select);
  const plan = statement.planFor(mapping.select.row);
  return selectedValue(mapping, await runSelect(executor, { statement, parameter }, plan, undefined, graph));
}

export async function runNestedSelects(
  executor: Executor,
  owner: Statement,
  selects: readonly PendingSelect[],
  graph: Graph,
): Promise<void> {
  for (const { object, mapping, parameter } of selects) {
    if (mapping.lazy)
      setLazyRelation(object, mapping, () => executor.later((then) => selectFor(then, owner, mapping, parameter)));
    else setRelation(object, mapping, await selectFor(executor, owner, mapping, parameter, graph));
  }
}

/** Runs the nested selects whose values constructors take. */
export async function preload(
  executor: Executor,
  owner: Statement,
  plan: ResultPlan,
  sets: readonly ResultSet[],
  graph: Graph,
): Promise<Preloaded | undefined> {
  if (!plan.hasConstructorSelects) return undefined;
  const values = new Map<Row, Map<SelectMapping, unknown>>();
  for (const { row, mapping, parameter } of plan.constructorSelects(sets, executor.dataSource.dialect.timeZone)) {
    const value = await selectFor(executor, owner, mapping, parameter, graph);
    values.set(row, (values.get(row) ?? new Map<SelectMapping, unknown>()).set(mapping, value));
  }
  return values;
}
