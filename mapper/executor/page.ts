import { BadSqlGrammarError } from '../../database/errors';
import { about, ExecutorError } from '../errors';
import type { Page, PageRequest } from '../paging';
import type { ResultPlan } from '../results/result-plan';
import type { Statement } from '../statements/statement';
import type { Executor } from './executor';
import { countSql, pageSql } from './page-sql';
import { prepare } from './prepare';
import { fetchRows, runSelect, select, type StatementCall } from './select';

/** A statement named like a paged one plus this counts its rows, in place of the generated count. */
export const COUNT_SUFFIX = '_COUNT';

/** How the total of a page is found. */
interface Counter {
  readonly statement: Statement | undefined;
  /** Maps the count's one column to a number. */
  readonly plan: ResultPlan;
}

/** Cuts one page in the database, and counts the rest there unless the page is plainly the last. */
export async function selectPage(
  executor: Executor,
  call: StatementCall,
  plan: ResultPlan,
  counter: Counter,
  { page, size }: PageRequest,
): Promise<Page<unknown>> {
  const offset = page * size;
  // A join may merge rows and a plugin may drop results, so a short page need not be the last.
  const keepsRows = !plan.mappers[0]?.hasJoins && !call.statement.plugins?.wraps('ResultSetHandler.handleResultSets');
  let total: number | undefined;
  // Both run inside the plugins, so that one which narrows the select narrows the total too.
  const selectBoth = async (inner: StatementCall): Promise<unknown[]> => {
    const rows = await runSelect(executor, inner, plan, (sql) => pageSql(sql, size, offset));
    const isLast = keepsRows && rows.length < size && (rows.length > 0 || page === 0);
    total = isLast ? offset + rows.length : await count(executor, inner, counter);
    return rows;
  };
  const content = await (call.statement.plugins?.run('Executor.query', call, selectBoth) ?? selectBoth(call));
  const totalElements = total ?? offset + content.length;
  return { content, number: page, size, totalElements, totalPages: Math.ceil(totalElements / size) };
}

async function count(executor: Executor, call: StatementCall, { statement, plan }: Counter): Promise<number> {
  if (statement) {
    const counted = select(
      executor,
      { statement, parameter: call.parameter, dialect: call.dialect },
      plan,
      ([total]) => total ?? 0,
    );
    return counted as Promise<number>;
  }
  const { timeZone } = executor.dataSource.dialect;
  try {
    // Not through runSelect: a plugin that handles this statement's results expects its rows, not a number.
    const { resultSets } = await fetchRows(executor, call, await prepare(call, countSql));
    return plan.map(resultSets, timeZone).results[0] as number;
  } catch (cause) {
    if (!(cause instanceof BadSqlGrammarError)) throw cause;
    const message = `cannot be counted as a subquery, as happens when two columns share a label. Rename one, or add a select ${call.statement.id}${COUNT_SUFFIX}. ${cause.message}`;
    throw new ExecutorError(about(call.statement, message), { cause });
  }
}
