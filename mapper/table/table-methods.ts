// The bodies of a BaseMapper's methods.
import { located } from '../../support';
import type { MethodBody, MethodHost } from '../binding/compile-method';
import { BindingError } from '../errors';
import { select } from '../executor/select';
import { MethodArguments } from '../sql/call-values';
import type { Statement } from '../statements/statement';
import type { TableModel } from './table-model';
import { TableWriter } from './table-writer';

/** What the methods of one table mapper need of the configuration. */
export interface TableParts {
  readonly table: TableModel;
  readonly mapper: string;
  readonly statementOf: (method: string) => Statement;
  /** XML or a decorator has taken the place of the method's statement. */
  readonly isReplaced: boolean;
}

/** Other SQL cannot apply a `where`, and would reach rows that its caller has ruled out. */
function refusingConditions({ table, mapper }: TableParts, method: string, body: MethodBody): MethodBody {
  const message = `${mapper}.${method} has SQL of its own, which cannot apply a condition. Give that statement another id.`;
  return (host, args) => {
    if (args.some((value) => typeof value === 'function')) throw new BindingError(located(table.origin, message));
    return body(host, args);
  };
}

async function isThere(host: MethodHost, statement: Statement, id: unknown): Promise<boolean> {
  const executor = host.executor();
  const call = { statement, parameter: new MethodArguments(['id'], [id]), dialect: executor.dataSource.dialect };
  return (await select(executor, call, statement.planFor(), (rows) => rows.length > 0)) as boolean;
}

/** `plain` is the body that sends the method's one statement. Most methods need no more. */
export function tableMethodBody(parts: TableParts, method: string, plain: MethodBody): MethodBody {
  const { table, mapper, statementOf, isReplaced } = parts;
  if (isReplaced) return refusingConditions(parts, method, plain);
  const writer = new TableWriter(table, mapper, statementOf);
  switch (method) {
    case 'insert':
      return (host, [row]) => writer.insert(host.executor(), row, host.batches);
    case 'insertBatch':
      return (host, [rows]) => writer.insertBatch(host.executor(), rows, host.batches);
    case 'insertOrUpdate':
      return (host, [row]) =>
        writer.insertOrUpdate(host.executor(), row, (id) => isThere(host, statementOf('selectById'), id));
    case 'updateById':
      return table.version ? (host, [patch]) => writer.updateById(host.executor(), patch) : plain;
    default:
      return plain;
  }
}
