import type { DeclaredType } from '../../declarations/declared-type';
import { located, problemAt } from '../../support';
import { BindingError } from '../errors';
import { handleResults, selectCursor, streamingProblem } from '../executor/cursor';
import { type Executor, flushStatements } from '../executor/executor';
import { selectPage } from '../executor/page';
import { select } from '../executor/select';
import { write } from '../executor/write';
import { PageRequest } from '../paging';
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
  /** The mapper's own select for the total of a page. */
  readonly findCounter: () => Statement | undefined;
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
  return (host, args) => {
    const { parameter, rowBounds, resultHandler } = readArguments(args);
    const executor = host.executor();
    const call = { statement, parameter, rowBounds, dialect: executor.dataSource.dialect };
    if (isCursor) return selectCursor(executor, call, plan);
    if (resultHandler) return handleResults(selectCursor(executor, call, plan), resultHandler);
    return select(executor, call, plan, form);
  };
}

function compilePage(
  { name, method, statement, isTyped, findCounter }: MethodParts,
  readArguments: ArgumentsReader,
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
  const counter = findCounter();
  const counting = { statement: counter, plan: (counter ?? statement).planForCount() };
  return (host, args) => {
    const { parameter, pageRequest } = readArguments(args);
    if (!pageRequest) throw new BindingError(located(method.origin, `${name} needs a PageRequest.`));
    // A plain object of the same shape passes the compiler, but has not passed the constructor's checks.
    const request = new PageRequest(pageRequest.page, pageRequest.size);
    const executor = host.executor();
    const call = { statement, parameter, dialect: executor.dataSource.dialect };
    return selectPage(executor, call, plan, counting, request);
  };
}
