import type { QueryResult, ResultSet } from '../../database/query';
import { about, BindingError, ExecutorError } from '../errors';
import type { Call } from '../plugins/plugin-chain';
import type { ResultPlan } from '../results/result-plan';
import type { BoundSql } from '../sql/bound-sql';
import type { OutCursor, Output, Statement } from '../statements/statement';
import { splitCallResult } from './call-syntax';
import { execute, type Executor } from './executor';
import { type Destination, outputReader, requireDestinations, setAt } from './outputs';
import type { Prepared } from './prepare';
import { onOneConnection } from './select-key';
import { send } from './send';

export interface RoutineCall extends Call<Statement> {
  /** Set by a caller that streams. It is given the results of OUT cursors, in place of their properties. */
  readonly takeCursor?: (results: unknown[]) => void;
}

/** Turns rows into results, with their nested selects. */
type MapRows = (executor: Executor, statement: Statement, plan: ResultPlan, set: ResultSet) => Promise<unknown[]>;

interface OutParameter {
  readonly property: string;
  readonly form: Output | OutCursor;
  readonly destinations: readonly Destination[];
}

/** Called before the statement is sent, since it throws for a value that could not be set. */
function outParametersOf({ statement, parameter, dialect }: RoutineCall, { mappings }: BoundSql): OutParameter[] {
  return mappings.flatMap((mapping) => {
    if (!mapping || (mapping.mode ?? 'IN') === 'IN') return [];
    const { property } = mapping;
    const cursor = statement.cursorFor?.(mapping);
    if (cursor && dialect.name !== 'postgresql') {
      const remedy = 'Have the routine select its rows, and give the statement a resultMap.';
      const complaint = `uses #{${property}} as an OUT cursor, which only PostgreSQL has, but runs on ${dialect.name}.`;
      throw new BindingError(about(statement, `${complaint} ${remedy}`));
    }
    const form = cursor ?? statement.outputFor(mapping);
    return { property, form, destinations: requireDestinations(statement, parameter, property) };
  });
}

/** Calls a stored routine, and sets its OUT and INOUT values on the parameter. */
export async function callProcedure(
  executor: Executor,
  call: RoutineCall,
  prepared: Prepared,
  mapRows: MapRows,
): Promise<QueryResult> {
  const { statement, dialect, takeCursor } = call;
  const parameters = outParametersOf(call, prepared.boundSql);
  // A cursor lives only as long as its transaction, so outside one the call has its own.
  const result = parameters.some(({ form }) => 'plan' in form)
    ? await onOneConnection(executor, statement.id, (runner) => send(runner, statement, prepared.query))
    : await execute(executor, statement, prepared.query);
  const { outs, rows } = splitCallResult(prepared.boundSql.sql, result);

  const taken = new Set<ResultSet>();
  const readCursor = async (property: string, { plan, isSet }: OutCursor, name: unknown): Promise<unknown> => {
    if (name === null) return null;
    const set = result.resultSets.find(({ cursor }) => cursor === name);
    if (!set) throw new ExecutorError(about(statement, `expects a cursor for ${property}, but got no refcursor.`));
    taken.add(set);
    const results = await mapRows(executor, statement, plan, set);
    if (!takeCursor) return isSet ? new Set(results) : results;
    takeCursor(results);
    return null;
  };
  for (const [index, { property, form, destinations }] of parameters.entries()) {
    const column = outs?.columns[index];
    if (!column) throw new ExecutorError(about(statement, `got no OUT value for ${property}.`));
    const raw = outs.rows[0]?.[index] ?? null;
    const value =
      'plan' in form
        ? await readCursor(property, form, raw)
        : outputReader(statement, form, column, dialect.timeZone)(raw);
    for (const destination of destinations) setAt(destination, value);
  }
  return { ...rows, resultSets: rows.resultSets.filter((set) => !taken.has(set)) };
}
