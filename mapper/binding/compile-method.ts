import type { DeclaredType } from '../../declarations/declared-type';
import { located, problemAt } from '../../support/problems';
import { BindingError } from '../errors';
import { handleResults, openCursor, selectCursor, streamingProblem } from '../executor/cursor';
import { flushStatements } from '../executor/executor';
import { type Counter, selectPage } from '../executor/page';
import { select } from '../executor/select';
import { write } from '../executor/write';
import { PageRequest } from '../paging';
import type { ResultPlan } from '../results/result-plan';
import type { Statement } from '../statements/statement';
import { type ArgumentsReader, argumentsReader, type SortedArguments } from './arguments-reader';
import type { BoundMethod } from './bind-mappers';
import type { MethodBody, MethodHost } from './mapper-proxy';
import { countForm, selectForm } from './return-forms';

export interface MethodParts {
  /** `Mapper.method`, for messages. */
  readonly name: string;
  readonly method: BoundMethod;
  readonly isTyped: boolean;
  readonly statement: Statement;
  readonly counter: () => Counter;
}

export function compileMethod(parts: MethodParts): MethodBody {
  const { name, method, statement } = parts;
  const sort = argumentsReader(method, parts.isTyped);
  if (statement.kind === 'select') return compileSelect(parts, sort);
  const finish = countForm(name, method, statement);
  return rejecting((host, args) =>
    write(host.executor(), { statement, parameter: sort(args).parameter }, host.batches, finish),
  );
}

/** Does what `async` would, without its promise. */
function rejecting(body: MethodBody): MethodBody {
  return (host, args) => {
    try {
      return body(host, args);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is passed on as it is
      return Promise.reject(error);
    }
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

function compileSelect(parts: MethodParts, sort: ArgumentsReader): MethodBody {
  const { name, method, statement } = parts;
  const plan = statement.planFor(rowOf(method));
  const streams = method.returns === 'cursor' || method.parameters.some(({ role }) => role === 'resultHandler');
  const problem = streams && streamingProblem(statement, plan);
  if (problem) throw problemAt(statement.origin, problem);

  const cursor = (host: MethodHost, { parameter, rowBounds }: SortedArguments): AsyncIterable<unknown> =>
    selectCursor(host.executor(), { statement, parameter, rowBounds }, plan);
  if (method.returns === 'cursor') return (host, args) => openCursor(() => cursor(host, sort(args)));
  if (method.returns === 'page') return compilePage(parts, sort, plan);

  const finish = selectForm(name, method, statement, plan);
  return rejecting((host, args) => {
    const sorted = sort(args);
    const { parameter, rowBounds, resultHandler } = sorted;
    if (resultHandler) return handleResults(cursor(host, sorted), resultHandler);
    const executor = host.executor();
    const zone = executor.dataSource.dialect.timeZone;
    return select(executor, { statement, parameter, rowBounds }, plan, (results) => finish(results, zone));
  });
}

function compilePage(
  { name, method, statement, isTyped, counter }: MethodParts,
  sort: ArgumentsReader,
  plan: ResultPlan,
): MethodBody {
  if (isTyped && !method.parameters.some(({ role }) => role === 'pageRequest')) {
    throw problemAt(method.origin, `${name} returns a Page, so it needs a PageRequest parameter.`);
  }
  if (statement.isCall || statement.writes) {
    throw problemAt(method.origin, `${name} returns a Page, which cannot be cut from a procedure call or a write.`);
  }
  const joined = plan.mappings.find((mapping) => mapping.kind === 'join' && mapping.collection);
  if (joined) {
    const remedy = 'Load it with a nested select, or use a result map without it.';
    throw problemAt(
      joined.origin,
      `${name} returns a Page, but ${joined.path.name} comes from joined rows, which a page would cut in the middle. ${remedy}`,
    );
  }
  const counting = counter();
  return async (host, args) => {
    const { parameter, pageRequest } = sort(args);
    if (!pageRequest) throw new BindingError(located(method.origin, `${name} needs a PageRequest.`));
    // A plain object of the same shape passes the compiler, but has not passed the constructor's checks.
    const request = new PageRequest(pageRequest.page, pageRequest.size);
    return selectPage(host.executor(), { statement, parameter }, plan, counting, request);
  };
}
