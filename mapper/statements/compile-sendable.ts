import { LRUCache } from 'lru-cache';
import { lastSegment, located, type Origin, problemAt, splitList } from '../../support';
import type { ParameterMapping, ProviderContext, SqlProvider, StatementDefinition } from '../definitions';
import { BindingError } from '../errors';
import { StatementLog } from '../../database/statement-log';
import { ValueBinder } from '../executor/value-binder';
import { MethodArguments } from '../sql/call-values';
import { compileSql, type SqlSource } from '../sql/compile-sql';
import { DeclaredValues } from '../sql/declared-values';
import type { Signature } from '../sql/signature';
import type { SqlNode } from '../sql/sql-node';
import { parseScript } from '../xml/parse-mapper-xml';
import { outCursors } from './out-cursors';
import { impliedValues } from './implied-values';
import type { CompileContext, Output, Sendable, StatementSource } from './statement';
import { isTableStatement } from '../table/table-statements';

/** JDBC takes `{call …}` in any statement, and some mappers rely on that. */
export function isCall({ statementType, body: [first] }: StatementDefinition): boolean {
  return statementType === 'CALLABLE' || (first?.kind === 'text' && /^\s*\{/.test(first.text));
}

/** The driver is asked for `generatedKeys`. */
export function compileSendable(
  context: CompileContext,
  source: StatementSource,
  signature: Signature | undefined,
  generatedKeys: readonly Output[] = [],
): Sendable {
  const { settings, catalog, types, plugins } = context;
  const { id, namespace, definition } = source;
  const { kind, origin } = definition;
  const declared = signature && new DeclaredValues(signature);
  const handled = declared ?? impliedValues(definition, types);
  const binder = new ValueBinder(id, types, handled);
  const parameterMap =
    definition.parameterMap === undefined
      ? undefined
      : catalog.parameterMaps.require(definition.parameterMap, namespace, origin).definition.parameters;

  const cursorFor = isCall(definition) ? outCursors(context, source, signature) : undefined;
  const check = (sql: SqlSource): void => {
    for (const mapping of sql.parameters) checkParameter(id, mapping, definition);
    if (cursorFor) sql.parameters.forEach(cursorFor);
    if (types.hasDefaultHandlers || sql.parameters.some((mapping) => mapping.typeHandler ?? mapping.javaType)) {
      handled?.learn(sql.nodes);
      for (const mapping of sql.parameters) binder.writerFor(mapping);
    }
  };
  const compile = (body: readonly SqlNode[]): SqlSource =>
    compileSql(body, { statementId: id, namespace, parameterMap, declared, ...context.sql }, check);
  const { render, nodes } = sourceOf(id, withContext(definition, context.sql.databaseId), compile);

  const seconds = definition.timeout ?? settings.defaultStatementTimeout;
  const timeoutMs = seconds ? seconds * 1000 : undefined;
  // Java asks MySQL's driver to stream with a negative size. Here every cursor streams.
  const fetchSize = [definition.fetchSize, settings.defaultFetchSize].find((size) => size !== undefined && size >= 1);
  const keyColumns = generatedKeys.length > 0 ? splitList(definition.keyColumn) : undefined;
  const keyProperties = keyColumns && generatedKeys.map(({ property }) => lastSegment(property));
  const unprepared = definition.statementType === 'STATEMENT';
  const table = isTableStatement(definition) ? definition.table.name : undefined;
  return {
    id,
    kind,
    origin,
    settings,
    plugins,
    log: new StatementLog(id, kind, settings),
    nodes,
    signature,
    render,
    getBoundSql: (parameter) => render(parameter),
    binder,
    isCall: isCall(definition),
    cursorFor,
    queryOptions: { timeoutMs, keyColumns, keyProperties, fetchSize, unprepared, table },
  };
}

function checkParameter(id: string, mapping: ParameterMapping, definition: StatementDefinition): void {
  const fail = (complaint: string): Error =>
    problemAt(mapping.origin, `${id} uses #{${mapping.property}}${complaint}.`);
  if (definition.statementType === 'STATEMENT') {
    throw fail(', but statementType="STATEMENT" binds nothing. Remove that attribute');
  }
  if ((mapping.mode ?? 'IN') === 'IN') return;
  if (!isCall(definition)) throw fail(` with mode=${mapping.mode}, which needs statementType="CALLABLE"`);
  if (mapping.jdbcType === undefined) throw fail(` with mode=${mapping.mode}, which needs a jdbcType`);
}

/** Fills in the context of a provider that has asked for one. */
function withContext(definition: StatementDefinition, databaseId: string | undefined): StatementDefinition {
  const { provider, contextOf, id } = definition;
  if (!provider || !contextOf) return definition;
  const context: ProviderContext = Object.freeze({ mapperType: contextOf, mapperMethod: id, databaseId });
  return { ...definition, provider: (...args) => provider(context as never, ...args) };
}

type Render = SqlSource['render'];

function sourceOf(
  id: string,
  definition: StatementDefinition,
  compile: (body: readonly SqlNode[]) => SqlSource,
): Pick<SqlSource, 'render' | 'nodes'> {
  if (isTableStatement(definition)) return { nodes: [], render: definition.render };
  const { origin, provider, body } = definition;
  if (!provider) return compile(body);
  return { nodes: [], render: providedSql(id, origin, provider, (text) => compile(parseScript(text, origin)).render) };
}

const MAX_TEXTS = 256;

/** Renders whatever text the provider gives, compiling each text once. */
function providedSql(id: string, origin: Origin, provider: SqlProvider, compile: (text: string) => Render): Render {
  const compiled = new LRUCache<string, Render>({ max: MAX_TEXTS, memoMethod: compile });
  return (parameter, syntax) => {
    const args = parameter instanceof MethodArguments ? parameter.values : [parameter];
    const text: unknown = provider(...(args as never[]));
    if (typeof text === 'string') return compiled.memo(text)(parameter, syntax);
    throw new BindingError(
      located(origin, `The provider of ${id} must return the SQL as a string, not ${typeof text}.`),
    );
  };
}
