import type { DeclaredType } from '../../declarations/declared-type';
import { located, problemAt } from '../../support';
import { BindingError } from '../errors';
import { handleResults, selectCursor, streamingProblem } from '../executor/cursor';
import { type Executor, flushStatements } from '../executor/executor';
import { select } from '../executor/select';
import { write } from '../executor/write';
import { currentPagination } from '../paging/paginate';
import { checkedRequest } from '../paging/requests';
import { type PagingParts, pagingProblem, selectContent, selectPage } from '../paging/select-page';
import type { ResultPlan } from '../results/result-plan';
import { countForm, selectForm } from '../results/return-forms';
import type { Statement } from '../statements/statement';
import { type ArgumentsReader, argumentsReader } from './arguments-reader';
import type { BoundMethod } from './bind-mappers';

/** What a mapper needs of the session that it belongs to. */
export interface MethodHost {
  /** The executor for a call made now. */
  executor(): Executor;
  readonly batches: boolean;
}

/** One compiled mapper method. It may throw as well as reject. */
export type MethodBody = (host: MethodHost, args: unknown[]) => unknown;

interface MethodParts {
  /** `Mapper.method`, for messages. */
  readonly name: string;
  readonly method: BoundMethod;
  readonly isTyped: boolean;
  readonly statement: Statement;
  readonly findPaging: () => PagingParts;
}

export function compileMethod(parts: MethodParts): MethodBody {
  const { name, method, statement } = parts;
  const readArguments = argumentsReader(method, parts.isTyped);
  if (statement.kind === 'select') return compileSelect(parts, readArguments);
  const finish = countForm(name, method, statement.kind);
  return (host, args) => {
    const executor = host.executor();
    const call = { statement, parameter: readArguments(args).parameter, dialect: executor.dataSource.dialect };
    return write(executor, call, host.batches, finish);
  };
}

/** The body of a method that is marked `@Flush`. */
export function flushMethod({ returns }: BoundMethod): MethodBody {
  return async (host) => {
    const results = await flushStatements(host.executor());
    return returns === 'void' ? undefined : results;
  };
}

function rowOf({ returns, row }: BoundMethod): DeclaredType {
  if (returns === 'count') return { kind: 'number' };
  return returns === 'boolean' ? { kind: 'boolean' } : row;
}

function compileSelect(parts: MethodParts, readArguments: ArgumentsReader): MethodBody {
  const { name, method, statement } = parts;
  const plan = statement.planFor(rowOf(method));
  const streams = method.returns === 'cursor' || method.parameters.some(({ role }) => role === 'resultHandler');
  const problem = streams && streamingProblem(statement, plan);
  if (problem) throw problemAt(statement.origin, problem);

  if (method.returns === 'page') return compilePage(parts, readArguments, plan);

  const form = selectForm(name, method, statement, plan, method.decorations?.mapKey);
  const isCursor = method.returns === 'cursor';
  const isList = (method.returns ?? 'many') === 'many';
  return (host, args) => {
    const { parameter, rowBounds, pageRequest, resultHandler } = readArguments(args);
    const executor = host.executor();
    const call = { statement, parameter, rowBounds, dialect: executor.dataSource.dialect };
    const pagination = isList && !resultHandler ? currentPagination() : undefined;
    if (pagination || pageRequest) {
      const paged = { executor, call, plan, parts: parts.findPaging() };
      if (pagination) return pagination.take(paged, Boolean(pageRequest ?? rowBounds));
      const request = checkedRequest(pageRequest!);
      const read = (): Promise<unknown[]> => selectContent(paged, request);
      if (isCursor) return oneByOne(read);
      if (resultHandler) return handleResults(oneByOne(read), resultHandler);
      return read().then((results) => form(results, call.dialect.timeZone));
    }
    if (isCursor) return selectCursor(executor, call, plan);
    if (resultHandler) return handleResults(selectCursor(executor, call, plan), resultHandler);
    return select(executor, call, plan, form);
  };
}

/** A page is small, so a cursor over one reads it whole. */
async function* oneByOne(read: () => Promise<unknown[]>): AsyncGenerator<unknown> {
  yield* await read();
}

function compilePage(
  { name, method, statement, isTyped, findPaging }: MethodParts,
  readArguments: ArgumentsReader,
  plan: ResultPlan,
): MethodBody {
  if (isTyped && !method.parameters.some(({ role }) => role === 'pageRequest')) {
    throw problemAt(method.origin, `${name} returns a Page, so it needs a PageRequest parameter.`);
  }
  const problem = pagingProblem(statement, plan);
  if (problem) throw problemAt(method.origin, `${name} returns a Page, which ${problem}.`);
  const parts = findPaging();
  return (host, args) => {
    const { parameter, pageRequest } = readArguments(args);
    if (!pageRequest) throw new BindingError(located(method.origin, `${name} needs a PageRequest.`));
    const request = checkedRequest(pageRequest);
    const executor = host.executor();
    const call = { statement, parameter, dialect: executor.dataSource.dialect };
    return selectPage({ executor, call, plan, parts }, request);
  };
}
