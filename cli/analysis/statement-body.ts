import type { Syntax } from '../../database/sql/syntax';
import type { Compilation } from '../../mapper/compilation';
import type { StatementDefinition } from '../../mapper/definitions';
import { compileSql, type SqlContext } from '../../mapper/sql/compile-sql';
import type { ParsedNode } from '../../mapper/sql/parsed-node';
import { type Reference, referencesOf } from '../../mapper/sql/references';
import type { SqlNode } from '../../mapper/sql/sql-node';
import { isCall } from '../../mapper/statements/compile-sendable';
import { keySourceOf } from '../../mapper/statements/compile-statement';
import { collectProblems, type Origin, type Problem, splitList } from '../../support';
import { selectAll } from '../../mapper/table/selects';
import { isTableStatement, type TableStatement } from '../../mapper/table/table-statements';

/** The SQL of a statement or of its `<selectKey>`, parsed, with the names that it uses. */
export interface ParsedBody {
  readonly origin: Origin;
  readonly context: SqlContext;
  readonly syntax: Syntax;
  readonly written: readonly SqlNode[];
  readonly nodes: readonly ParsedNode[];
  readonly references: readonly Reference[];
  readonly isCall: boolean;
}

export interface ParsedStatement {
  readonly id: string;
  readonly namespace: string;
  readonly definition: StatementDefinition;
  readonly body: ParsedBody;
  /** `body`, and that of the `<selectKey>` if there is one. */
  readonly bodies: readonly ParsedBody[];
  /** The properties that keys are written to. */
  readonly keys: readonly string[];
  /** The `resultType` of its `<selectKey>`. */
  readonly keyType: string | undefined;
}

/** All statements of a table use the same columns, so the select of all of them answers for the others. */
function sampleOf(
  { origin, table, resultMap }: TableStatement,
  syntax: Syntax,
): Pick<StatementDefinition, 'origin' | 'body'> {
  return { origin, body: resultMap ? [{ kind: 'text', origin, text: selectAll(table, syntax) }] : [] };
}

function parse({ context }: Compilation, id: string, syntax: Syntax, refused: Problem[]): ParsedStatement {
  const { namespace, definition } = context.catalog.statements.find(id)!;
  const { parameterMap: mapName, origin: place } = definition;
  const parameterMap =
    mapName === undefined ? undefined : context.catalog.parameterMaps.require(mapName, namespace, place);
  const bodyOf = ({ origin, body }: Pick<StatementDefinition, 'origin' | 'body'>, isOwn: boolean): ParsedBody => {
    const parameters = isOwn ? parameterMap?.definition.parameters : undefined;
    const sqlContext = { ...context.sql, statementId: id, namespace, parameterMap: parameters };
    const source = compileSql(body, sqlContext);
    const { nodes } = collectProblems(refused, () => source.readAs?.(syntax)) ?? source;
    const references = referencesOf(nodes);
    return {
      origin,
      context: sqlContext,
      syntax,
      written: body,
      nodes,
      references,
      isCall: isOwn && isCall(definition),
    };
  };
  const keySource = keySourceOf(context, definition);
  const selectKey = keySource === definition ? undefined : keySource;
  const keys = splitList(keySource?.keyProperty);
  const body = bodyOf(isTableStatement(definition) ? sampleOf(definition, syntax) : definition, true);
  const bodies = selectKey ? [body, bodyOf(selectKey, false)] : [body];
  return { id, namespace, definition, body, bodies, keys, keyType: selectKey?.resultType };
}

/**
 * The statements whose SQL can be parsed. The problems of the others are for validation to report. `refused` gains
 * those that only this syntax has.
 */
export function parseStatements(
  compilation: Compilation,
  syntax: Syntax = 'any',
  refused: Problem[] = [],
): ParsedStatement[] {
  return compilation.context.catalog.statements
    .ids()
    .flatMap((id) => collectProblems([], () => parse(compilation, id, syntax, refused)) ?? []);
}
