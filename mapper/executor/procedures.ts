import type { QueryResult } from '../../database/query';
import { about, ExecutorError } from '../errors';
import type { Call } from '../plugins/plugin-chain';
import type { Statement } from '../statements/statement';
import { splitCallResult } from './call-syntax';
import { execute, type Executor } from './executor';
import { outputReader, requireDestinations, setAt } from './outputs';
import type { Prepared } from './prepare';

/** Calls a stored procedure, and sets its OUT and INOUT values on the parameter. */
export async function callProcedure(
  executor: Executor,
  { statement, parameter }: Call<Statement>,
  { boundSql, query }: Prepared,
): Promise<QueryResult> {
  const outputs = boundSql.mappings.flatMap((mapping) => {
    if (!mapping || (mapping.mode ?? 'IN') === 'IN') return [];
    const output = statement.outputFor(mapping);
    return { output, destinations: requireDestinations(statement, parameter, mapping.property) };
  });
  const { outs, rows } = splitCallResult(boundSql.sql, await execute(executor, statement, query));
  outputs.forEach(({ output, destinations }, index) => {
    const column = outs?.columns[index];
    if (!column) throw new ExecutorError(about(statement, `got no OUT value for ${output.property}.`));
    const read = outputReader(statement, output, column, executor.dataSource.dialect.timeZone);
    const value = read(outs.rows[0]?.[index] ?? null);
    for (const destination of destinations) setAt(destination, value);
  });
  return rows;
}
