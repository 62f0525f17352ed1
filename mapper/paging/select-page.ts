// Runs the statements of one page.
import { about, BindingError, TooManyResultsError } from '../errors';
import type { Executor } from '../executor/executor';
import { prepare } from '../executor/prepare';
import { fetchRows, runSelect, select, type StatementCall } from '../executor/select';
import type { ResultPlan } from '../results/result-plan';
import type { Statement } from '../statements/statement';
import type { Pager } from './pager';
import type { Page, PageRequest, Slice } from './requests';

const loadPager = (): typeof import('./pager') => require('./pager') as typeof import('./pager');

/** A statement named like a paged one plus this counts its rows, in place of the generated count. */
export const COUNT_SUFFIX = '_COUNT';

/** What the configuration knows of a statement that is paged. */
export interface PagingParts {
  /** The mapper's own select for the total. */
  readonly counter: Statement | undefined;
  /** Maps the count's one column to a number. */
  readonly countPlan: ResultPlan;
  /** The properties that order whatever nothing else does. */
  readonly key: readonly string[];
}

/** A call of a select that is to be cut. */
export interface PagedCall {
  readonly executor: Executor;
  readonly call: StatementCall;
  readonly plan: ResultPlan;
  readonly parts: PagingParts;
}

/** Why a statement cannot be cut in the database, if that is so. */
export function pagingProblem({ isCall, writes }: Statement, { maps }: ResultPlan): string | undefined {
  if (isCall || writes) return 'cannot be cut from a procedure call or a write';
  if (maps.length === 0) return 'needs a resultType, a resultMap or a mapper method to say what its rows are';
  return maps.length > 1 ? 'cannot be cut from several result sets' : undefined;
}

/** A join may merge rows and a plugin may drop results. The number of results then says nothing of what follows. */
function keepsCount({ statement, rowBounds }: StatementCall, plan: ResultPlan): boolean {
  if (rowBounds || statement.plugins?.wraps('ResultSetHandler.handleResultSets')) return false;
  return !plan.hasJoins || loadPager().hasParents(plan);
}

/** All statements of a page run inside the plugins, so that one which narrows the select narrows the total too. */
async function insidePlugins(
  { executor, call, plan, parts }: PagedCall,
  request: PageRequest,
  work: (inner: StatementCall, pager: Pager, read: (size: number) => Promise<unknown[]>) => Promise<unknown[]>,
): Promise<unknown[]> {
  const { statement } = call;
  const problem = pagingProblem(statement, plan);
  if (problem) throw new BindingError(about(statement, `was asked for a page, which ${problem}.`));
  const { Pager } = loadPager();
  const offset = request.page * request.size;
  const run = (inner: StatementCall): Promise<unknown[]> => {
    const pager = new Pager(executor, inner, plan, request, parts.key);
    return work(inner, pager, (size) => runSelect(executor, inner, plan, (sql) => pager.page(sql, offset, size)));
  };
  return await (statement.plugins?.run('Executor.query', call, run) ?? run(call));
}

/** The results of one page, and nothing about the rest. */
export function selectContent(paged: PagedCall, request: PageRequest): Promise<unknown[]> {
  return insidePlugins(paged, request, (_call, _pager, read) => read(request.size));
}

/** Counts the rest too, unless the page is plainly the last. */
export async function selectPage(paged: PagedCall, request: PageRequest): Promise<Page<unknown>> {
  const { page, size } = request;
  const offset = page * size;
  let total: number | undefined;
  const content = await insidePlugins(paged, request, async (call, pager, read) => {
    const results = await read(size);
    const isLast = keepsCount(call, paged.plan) && results.length < size && (results.length > 0 || page === 0);
    total = isLast ? offset + results.length : await count({ ...paged, call }, pager);
    return results;
  });
  const totalElements = total ?? offset + content.length;
  return { content, number: page, size, totalElements, totalPages: Math.ceil(totalElements / size) };
}

/** Looks one result ahead, in place of a count. */
export async function selectSlice(paged: PagedCall, request: PageRequest): Promise<Slice<unknown>> {
  const { page, size } = request;
  let hasNext = false;
  const content = await insidePlugins(paged, request, async (call, pager, read) => {
    if (keepsCount(call, paged.plan)) {
      const results = await read(size + 1);
      hasNext = results.length > size;
      return results.slice(0, size);
    }
    const results = await read(size);
    const next = await prepare(call, (sql) => pager.page(sql, (page + 1) * size, 1));
    const { resultSets } = await fetchRows(paged.executor, call, next);
    hasNext = resultSets.some(({ rows }) => rows.length > 0);
    return results;
  });
  return { content, number: page, size, hasNext };
}

async function count({ executor, call, parts: { counter, countPlan } }: PagedCall, pager: Pager): Promise<number> {
  const { parameter, dialect } = call;
  if (counter) {
    const counting = { statement: counter, parameter, dialect };
    return (await select(executor, counting, countPlan, (totals) => onlyTotal(counter, totals))) as number;
  }
  // Not through runSelect: a plugin that handles this statement's results expects its rows, not a number.
  const { resultSets } = await fetchRows(executor, call, await prepare(call, (sql) => pager.count(sql)));
  return countPlan.map(resultSets, dialect.timeZone).results[0] as number;
}

function onlyTotal(counter: Statement, totals: readonly unknown[]): unknown {
  if (totals.length <= 1) return totals[0] ?? 0;
  const remedy = 'If it has a group by, count its groups: select count(*) from (…) counted.';
  throw new TooManyResultsError(about(counter, `must give one row, the total, but gave ${totals.length}. ${remedy}`));
}
