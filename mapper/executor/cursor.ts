import { currentAbort } from '../../database/abort';
import { located } from '../../support';
import { BindingError } from '../errors';
import { rangeOf, type ResultHandler } from '../paging';
import type { ResultPlan } from '../results/result-plan';
import type { RowMerger } from '../results/row-merger';
import type { SetMapper } from '../results/set-mapper';
import type { Statement } from '../statements/statement';
import type { Executor } from './executor';
import { prepare } from './prepare';
import { preload, type ResultGraph, runNestedSelects, runSelect, type StatementCall } from './select';
import { sendStreaming } from './send';

/** Why a statement's results cannot be handed out before all its rows are read, if that is so. */
export function streamingProblem({ id, settings }: Statement, plan: ResultPlan): string | undefined {
  if (plan.ordered || !settings.safeResultHandlerEnabled || !plan.hasJoins) return undefined;
  return `${id} has nested result maps, so it streams only if its rows are sorted by parent and it says resultOrdered="true".`;
}

/** The results of a select, read as fast as they are taken. */
export function selectCursor(executor: Executor, call: StatementCall, plan: ResultPlan): AsyncIterable<unknown> {
  return call.statement.plugins ? throughPlugins(executor, call, plan) : streamResults(executor, call, plan);
}

/** A cursor that could not be opened fails on its first read. */
export function failedCursor(error: Error): AsyncIterable<never> {
  return { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }) };
}

async function* throughPlugins(executor: Executor, call: StatementCall, plan: ResultPlan): AsyncGenerator<unknown> {
  yield* await call.statement.plugins!.run('Executor.queryCursor', call, (inner) =>
    streamResults(executor, inner, plan),
  );
}

async function* streamResults(executor: Executor, call: StatementCall, plan: ResultPlan): AsyncGenerator<unknown> {
  const { statement } = call;
  plan.checkBounds(call.rowBounds);
  const problem = streamingProblem(statement, plan);
  if (problem) throw new BindingError(located(statement.origin, problem));
  const [mapper, ...others] = plan.mappers;
  // A procedure's result sets and OUT values come as a whole, and a write must not be left half read.
  const comesWhole = statement.isCall || statement.writes || statement.flushesCache !== undefined;
  const streams = mapper && others.length === 0 && !comesWhole && (plan.ordered || !mapper.hasJoins);
  const chunks = streams ? streamChunks(executor, call, plan, mapper) : await wholeChunks(executor, call, plan);
  const abort = streams ? currentAbort() : undefined;
  for await (const chunk of chunks) {
    for (const result of chunk) {
      abort?.throwIfAborted();
      yield result;
    }
  }
}

/** The statement's own results, and then those of each OUT cursor. */
async function wholeChunks(executor: Executor, call: StatementCall, plan: ResultPlan): Promise<unknown[][]> {
  const cursors: unknown[][] = [];
  const results = await runSelect(executor, { ...call, takeCursor: (each) => cursors.push(each) }, plan);
  return [results, ...cursors];
}

async function* streamChunks(
  executor: Executor,
  call: StatementCall,
  plan: ResultPlan,
  mapper: SetMapper,
): AsyncGenerator<unknown[]> {
  const { statement, rowBounds } = call;
  const { session } = executor;
  const [start, end] = rangeOf(rowBounds);
  const { boundSql, query } = await prepare(call);
  executor.noteStatement?.(statement, query);
  if (session && statement.clearsSession) session.results = undefined;
  await session?.queue.flush();

  const begun: unknown[] = [];
  let handedOut = 0;
  const handOut = (count: number): unknown[] | Promise<unknown[]> => {
    const results = begun.splice(0, count).slice(Math.max(start - handedOut, 0), end - handedOut);
    handedOut += count;
    return statement.plugins?.run('ResultSetHandler.handleResultSets', { ...call, boundSql }, () => results) ?? results;
  };

  let merger: RowMerger | undefined;
  const zone = executor.dataSource.dialect.timeZone;
  const chunks = sendStreaming(executor.runner, statement, query);
  for await (const set of mapper.gathers ? mapper.wholeResults(chunks, zone) : chunks) {
    // One graph for each chunk, or it would keep every nested result of a long stream.
    const graph: ResultGraph = { results: new Map() };
    merger ??= mapper.merger(set.columns, zone, plan.ordered);
    merger.preloaded = await preload(executor, statement, plan, [set], graph);
    merger.addRows(set.rows, (result) => begun.push(result));
    const selects = merger.selects.splice(0).filter(({ root }) => root >= start && root < end);
    await runNestedSelects(executor, statement, selects, graph);
    // The last result of a join may go on in the next chunk.
    yield handOut(Math.max(begun.length - (mapper.hasJoins ? 1 : 0), 0));
    if (handedOut >= end) return;
  }
  if (begun.length > 0) yield handOut(begun.length);
}

export async function handleResults(results: AsyncIterable<unknown>, handler: ResultHandler<never>): Promise<void> {
  let count = 0;
  let stopped = false;
  const stop = (): void => {
    stopped = true;
  };
  for await (const result of results) {
    await handler(result as never, { count: ++count, stop });
    if (stopped) break;
  }
}
