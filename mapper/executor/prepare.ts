import type { Query } from '../../database/query';
import { ExecutorError } from '../errors';
import type { Call, PluginChain } from '../plugins/plugin-chain';
import type { BoundSql } from '../sql/bound-sql';
import type { Sendable } from '../statements/statement';
import { toCall, withCursors } from './call-syntax';

/** A call whose SQL and values are final. */
export interface Prepared {
  readonly boundSql: BoundSql;
  readonly query: Query;
}

/** A last change to the SQL, after the plugins', such as the limit of a page. */
export type Rewrite = (boundSql: BoundSql) => BoundSql | Promise<BoundSql>;

const render = ({ statement, parameter, dialect, boundSql }: Call<Sendable>): BoundSql =>
  boundSql ?? statement.render(parameter, dialect.syntax);

function toQuery(
  { id, isCall, cursorFor, queryOptions }: Sendable,
  boundSql: BoundSql,
  values: readonly unknown[],
): Query {
  const { sql, placeholders, mappings } = boundSql;
  const { timeoutMs, keyColumns, keyProperties, fetchSize, table } = queryOptions;
  // A page or a plugin may have added placeholders.
  const unprepared = queryOptions.unprepared && values.length === 0;
  const query = {
    id,
    sql,
    placeholders,
    values,
    mappings,
    timeoutMs,
    keyColumns,
    keyProperties,
    fetchSize,
    unprepared,
    table,
  };
  if (!isCall) return query;
  const isCursor = mappings.map((mapping) => Boolean(mapping && cursorFor?.(mapping)));
  const call = toCall(query, mappings);
  return isCursor.includes(true) ? withCursors(call, isCursor) : call;
}

/** For a statement that has no plugins. */
export function prepareNow(call: Call<Sendable>, boundSql = render(call)): Prepared {
  const { statement } = call;
  return { boundSql, query: toQuery(statement, boundSql, statement.binder.bind(boundSql)) };
}

/** Gives a promise only when plugins or the rewrite do, so that otherwise statements keep the order of their calls. */
export function prepare(call: Call<Sendable>, rewrite?: Rewrite): Prepared | Promise<Prepared> {
  const { plugins } = call.statement;
  if (plugins) return prepareWithPlugins(call, plugins, rewrite);
  const boundSql = rewrite?.(render(call));
  return boundSql instanceof Promise ? boundSql.then((sql) => prepareNow(call, sql)) : prepareNow(call, boundSql);
}

async function prepareWithPlugins(call: Call<Sendable>, plugins: PluginChain, rewrite?: Rewrite): Promise<Prepared> {
  const rendered = await plugins.run('StatementHandler.prepare', call, render);
  return bindRendered(call, rewrite ? await rewrite(rendered) : rendered);
}

/** For SQL that has been through the plugins that may change it. */
export async function bindRendered(call: Call<Sendable>, rendered: BoundSql): Promise<Prepared> {
  const { statement } = call;
  const { plugins } = statement;
  if (!plugins) return prepareNow(call, rendered);
  let boundSql = rendered;
  const values = await plugins.run('ParameterHandler.setParameters', { ...call, boundSql }, (inner) => {
    boundSql = render(inner);
    return statement.binder.bind(boundSql);
  });
  if (values.length !== boundSql.values.length) {
    throw new ExecutorError(
      `A plugin gave ${values.length} values for the ${boundSql.values.length} placeholders of ${statement.id}.`,
    );
  }
  return { boundSql, query: toQuery(statement, boundSql, values) };
}
