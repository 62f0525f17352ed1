import type { ResultSet } from '../../database/query';
import { about, ExecutorError } from '../errors';
import { withSiblings } from '../nested/load-siblings';
import { ReadAhead, readsAhead } from '../nested/read-ahead';
import type { Wanted } from '../nested/sibling-groups';
import type { Row } from '../results/layout';
import { selectedValue, setLazyRelation, setRelation } from '../results/relations';
import type { SelectMapping } from '../results/result-map';
import type { ResultPlan } from '../results/result-plan';
import type { SelectForm } from '../results/return-forms';
import type { PendingSelect, Preloaded } from '../results/row-merger';
import type { Statement } from '../statements/statement';
import {
  type CachedRows,
  mappingKey,
  readThroughCache,
  resultKey,
  sharedResultsOf,
  writeThroughCache,
} from './caching';
import { execute, type Executor, type SessionState } from './executor';
import { prepare, type Prepared, prepareNow, type Rewrite } from './prepare';
import { callProcedure, type RoutineCall } from './procedures';

export type StatementCall = RoutineCall;

/** One select, and the selects nested in it. */
export interface ResultGraph {
  /**
   * Their results, by key. Equal nested selects run once, and circular ones close, because results are entered before
   * their own nested selects run. Null stands for results not yet constructed.
   */
  readonly results: Map<string, unknown[] | null>;
  /** Rows that were read before their select's turn. */
  ahead?: ReadAhead | undefined;
}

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
  ahead = outer?.ahead,
): Promise<unknown[]> {
  const { statement, rowBounds } = call;
  plan.checkBounds(rowBounds);
  const preparing = prepare(call, rewrite);
  const prepared = preparing instanceof Promise ? await preparing : preparing;

  const session = sessionOf(executor, statement);
  if (session) session.results ??= new Map();
  const sessionResults = session?.results;
  const mappedAs = mappingKey(plan, rowBounds);
  const key = resultKey(plan, prepared.query, rowBounds);
  const graph: ResultGraph = outer ?? { results: new Map(), ahead };
  const known = graph.results.has(key) ? graph.results.get(key) : sessionResults?.get(key);
  if (known) return known;
  if (known === null) {
    throw new ExecutorError(about(statement, 'needs its own result as an argument of a constructor.'));
  }

  const early = ahead?.take(executor, statement, prepared.query, key);
  const rows: CachedRows = early ?? (await fetchRows(executor, call, prepared));
  const mapRows = async (): Promise<unknown[]> => {
    const sets = rows.resultSets;
    graph.results.set(key, null);
    const preloaded = await preload(executor, statement, plan, sets, graph);
    const { results, selects } = plan.map(sets, executor.dataSource.dialect.timeZone, rowBounds, preloaded);
    graph.results.set(key, results);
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
  graph.results.set(key, results);
  // Only now is every object in the graph complete.
  if (sessionResults && !outer) for (const [each, list] of graph.results) sessionResults.set(each, list!);
  return results;
}

/** The results of an OUT cursor. */
export async function mapCursor(
  executor: Executor,
  owner: Statement,
  plan: ResultPlan,
  set: ResultSet,
): Promise<unknown[]> {
  const graph: ResultGraph = { results: new Map() };
  const preloaded = await preload(executor, owner, plan, [set], graph);
  const { results, selects } = plan.map([set], executor.dataSource.dialect.timeZone, undefined, preloaded);
  await runNestedSelects(executor, owner, selects, graph);
  return results;
}

async function selectFor(
  executor: Executor,
  { owner, mapping, parameter }: Wanted,
  graph?: ResultGraph,
  ahead?: ReadAhead,
): Promise<unknown> {
  const statement = owner.nested(mapping.select);
  const plan = statement.planFor(mapping.select.row);
  const call = { statement, parameter, dialect: executor.dataSource.dialect };
  return selectedValue(mapping, await runSelect(executor, call, plan, undefined, graph, ahead));
}

/** The results of a select that has only its rows to map. They need no promise, nor its SQL again. */
function resultsAtHand(executor: Executor, { run }: Wanted, graph: ResultGraph): unknown[] | undefined {
  if (!run || graph.results.has(run.key) || executor.session?.results?.has(run.key)) return undefined;
  const rows = graph.ahead?.takeLast(run);
  if (!rows) return undefined;
  const { results } = run.plan.map([rows], executor.dataSource.dialect.timeZone);
  graph.results.set(run.key, results);
  return results;
}

function aheadOf(executor: Executor, owner: Statement, graph: ResultGraph): ReadAhead | undefined {
  if (!graph.ahead && readsAhead(executor, owner)) graph.ahead = new ReadAhead();
  return graph.ahead;
}

/** What a lazy property does when it is read. After a failure, it asks the database again. */
function lazyLoader(executor: Executor, wanted: Wanted, siblings?: readonly Wanted[]): () => Promise<unknown> {
  return () =>
    executor.runLazy((current) => {
      const load = (ahead?: ReadAhead): Promise<unknown> => selectFor(current, wanted, undefined, ahead);
      const group = siblings;
      siblings = undefined;
      return group ? withSiblings(current, group, load) : load();
    });
}

export async function runNestedSelects(
  executor: Executor,
  owner: Statement,
  selects: readonly PendingSelect[],
  graph: ResultGraph,
): Promise<void> {
  if (selects.length === 0) return;
  const ahead = aheadOf(executor, owner, graph);
  const all = selects.map(({ object, mapping, parameter }) => ({ object, owner, mapping, parameter, run: undefined }));
  const eager = all.filter(({ mapping }) => !mapping.lazy);
  const loading = ahead?.load(executor, eager, graph.results);
  if (loading) await loading;
  for (const wanted of all) {
    const { object, mapping } = wanted;
    if (mapping.lazy) {
      setLazyRelation(object, mapping, lazyLoader(executor, wanted, ahead?.siblings.add(wanted)));
      continue;
    }
    const results = resultsAtHand(executor, wanted, graph);
    setRelation(object, mapping, results ? selectedValue(mapping, results) : await selectFor(executor, wanted, graph));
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
  const selects = plan.constructorSelects(sets, executor.dataSource.dialect.timeZone);
  const all = selects.map(({ mapping, parameter }) => ({ owner, mapping, parameter }));
  const loading = aheadOf(executor, owner, graph)?.load(executor, all, graph.results);
  if (loading) await loading;
  for (const [index, { row, mapping }] of selects.entries()) {
    const value = await selectFor(executor, all[index]!, graph);
    values.set(row, (values.get(row) ?? new Map<SelectMapping, unknown>()).set(mapping, value));
  }
  return values;
}
