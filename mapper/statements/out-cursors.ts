import { problemAt, simpleName } from '../../support';
import type { ParameterMapping } from '../definitions';
import { ResultPlan } from '../results/result-plan';
import type { Signature } from '../sql/signature';
import type { CompileContext, OutCursor, Sendable, StatementSource } from './statement';

/** Mappers for PostgreSQL mostly say `jdbcType=OTHER`, with a `resultMap` and `javaType=java.sql.ResultSet`. */
function isCursor({ mode = 'IN', jdbcType, javaType = '', resultMap }: ParameterMapping): boolean {
  if (mode === 'IN') return false;
  const namesRows = simpleName(javaType).toLowerCase() === 'resultset';
  return jdbcType === 'CURSOR' || namesRows || (jdbcType === 'OTHER' && resultMap !== undefined);
}

/** For a statement that calls a routine. */
export function outCursors(
  { settings, types, resultMaps }: CompileContext,
  { id, namespace, method }: StatementSource,
  signature: Signature | undefined,
): Sendable['cursorFor'] {
  const streams = method?.returns === 'cursor' || method?.parameters.some(({ role }) => role === 'resultHandler');
  const streamed = streams ? method?.row : undefined;

  function compile({ origin, property, resultMap }: ParameterMapping): OutCursor {
    const found = signature?.followOutput(property);
    const declared = found && 'type' in found ? found.type : undefined;
    const isList = declared?.kind === 'array' || declared?.kind === 'set';
    if (declared && !isList && declared.kind !== 'unknown') {
      throw problemAt(origin, `${id} sets the rows of a cursor on ${property}. Declare it as an array or a Set.`);
    }
    const row = streamed ?? (isList ? declared.element : undefined);
    const map = resultMaps.resolve(resultMap ?? { origin, mappings: [] }, { id, namespace, origin }, row);
    return { plan: new ResultPlan([map], { id, origin, settings, types }, [], false), isSet: declared?.kind === 'set' };
  }

  const cursors = new WeakMap<ParameterMapping, OutCursor>();
  return (mapping) => {
    if (!cursors.has(mapping) && isCursor(mapping)) cursors.set(mapping, compile(mapping));
    return cursors.get(mapping);
  };
}
