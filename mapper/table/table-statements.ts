// What a BaseMapper adds to its class: methods, and a statement for each.
import type { Syntax } from '../../database/sql/syntax';
import type { DeclaredParameter, DeclaredType, MethodDeclaration } from '../../declarations/declared-type';
import type { MapperDefinition, StatementDefinition, StatementKind } from '../definitions';
import { BoundSql } from '../sql/bound-sql';
import { MethodArguments } from '../sql/call-values';
import * as selects from './selects';
import type { TableModel } from './table-model';
import { TableSql } from './table-sql';
import * as writes from './writes';
import type { Origin } from '../../support';
import { UNKNOWN } from '../types/java-types';

type Render = (parameter: unknown, syntax?: Syntax) => BoundSql;
type ParameterName = 'id' | 'ids' | 'row' | 'rows' | 'patch' | 'where' | 'request';

interface TableMethod {
  readonly kind: StatementKind;
  /** XML that replaces the statement reaches the arguments by these names. */
  readonly parameters: readonly ParameterName[];
  readonly returns: MethodDeclaration['returns'];
  readonly write: (sql: TableSql) => void;
}

const METHODS: Readonly<Record<string, TableMethod>> = {
  selectById: { kind: 'select', parameters: ['id'], returns: 'optional', write: selects.selectById },
  selectByIds: { kind: 'select', parameters: ['ids'], returns: 'many', write: selects.selectByIds },
  selectOne: { kind: 'select', parameters: ['where'], returns: 'optional', write: selects.selectOne },
  selectList: { kind: 'select', parameters: ['where'], returns: 'many', write: selects.selectList },
  selectPage: { kind: 'select', parameters: ['request', 'where'], returns: 'page', write: selects.selectPage },
  selectCount: { kind: 'select', parameters: ['where'], returns: 'count', write: selects.selectCount },
  exists: { kind: 'select', parameters: ['where'], returns: 'boolean', write: selects.exists },
  insert: { kind: 'insert', parameters: ['row'], returns: 'count', write: writes.insert },
  insertBatch: { kind: 'insert', parameters: ['rows'], returns: 'count', write: writes.insertBatch },
  insertOrUpdate: { kind: 'insert', parameters: ['row'], returns: 'count', write: writes.insertOrUpdate },
  updateById: { kind: 'update', parameters: ['patch'], returns: 'count', write: writes.updateById },
  update: { kind: 'update', parameters: ['patch', 'where'], returns: 'count', write: writes.update },
  deleteById: { kind: 'delete', parameters: ['id'], returns: 'count', write: writes.deleteById },
  deleteByIds: { kind: 'delete', parameters: ['ids'], returns: 'count', write: writes.deleteByIds },
  delete: { kind: 'delete', parameters: ['where'], returns: 'count', write: writes.deleteWhere },
};

/** A statement whose SQL is made from a row type, and not read from a body. */
export interface TableStatement extends StatementDefinition {
  readonly table: TableModel;
  readonly render: Render;
}

export function isTableStatement(definition: StatementDefinition): definition is TableStatement {
  return 'table' in definition;
}

function parameterOf(name: ParameterName, { row, key }: TableModel): DeclaredParameter {
  const keyFields = new Map(key.map((column) => [column.field, column]));
  const id: DeclaredType = key.length === 1 ? key[0]!.type : { kind: 'object', fields: keyFields, open: false };
  const types: Partial<Record<ParameterName, DeclaredType>> = {
    id,
    ids: { kind: 'array', element: id },
    row,
    rows: { kind: 'array', element: row },
    patch: row,
  };
  const role = name === 'request' ? 'pageRequest' : undefined;
  return { name, type: types[name] ?? UNKNOWN, optional: false, role };
}

function resultOf({ kind, returns }: TableMethod, table: TableModel): DeclaredType {
  if (returns === 'boolean') return { kind: 'boolean' };
  return kind === 'select' && returns !== 'count' ? table.row : { kind: 'number' };
}

/** Without a table, which had a problem, they are there to report that. */
export function tableMethodsOf(origin: Origin, table: TableModel | undefined): MethodDeclaration[] {
  return Object.entries(METHODS).map(([name, method]) => ({
    origin,
    name,
    declaredIn: 'BaseMapper',
    parameters: table ? method.parameters.map((parameter) => parameterOf(parameter, table)) : [],
    returns: method.returns,
    empty: 'null',
    row: table ? resultOf(method, table) : UNKNOWN,
  }));
}

/** A key that is a plain number or string changes nothing in the text, so that is written once, as one in XML is. */
function reusingText(render: Render, { key }: TableModel): Render {
  const kind = key.length === 1 ? key[0]!.type.kind : undefined;
  if (kind !== 'number' && kind !== 'string' && kind !== 'bigint') return render;
  let last: BoundSql | undefined;
  return (parameter, syntax = 'any') => {
    const id = parameter instanceof MethodArguments ? parameter.values[0] : parameter;
    if (typeof id !== kind) return render(parameter, syntax);
    if (last?.syntax !== syntax) last = render(parameter, syntax);
    return new BoundSql(last.sql, [id], last.placeholders, last.mappings, syntax);
  };
}

export const isTableMethod = (name: string): boolean => Object.hasOwn(METHODS, name);

const ROW_MAP = 'BaseMapper-row';

function statementOf(table: TableModel, mapper: string, id: string): TableStatement {
  const method = METHODS[id]!;
  const { kind, write } = method;
  const render: Render = (parameter, syntax = 'any') => {
    const sql = new TableSql(table, `${mapper}.${id}`, parameter, syntax);
    write(sql);
    return sql.toBoundSql();
  };
  const keys = {
    useGeneratedKeys: true,
    keyProperty: table.key.map(({ field }) => field).join(),
    keyColumn: table.key.map(({ name }) => name).join(),
  };
  return {
    origin: table.origin,
    kind,
    id,
    body: [],
    selectKeys: [],
    table,
    render: id === 'selectById' ? reusingText(render, table) : render,
    resultMap: resultOf(method, table) === table.row ? ROW_MAP : undefined,
    ...(kind === 'insert' && keys),
  };
}

/** `isReplaced` tells the methods for which XML or a decorator has a statement. */
export function tableDefinitionOf(
  table: TableModel,
  { name, namespace }: { readonly name: string; readonly namespace: string },
  isReplaced: (method: string) => boolean,
): MapperDefinition {
  const { origin } = table;
  const ids = Object.keys(METHODS).filter((id) => !isReplaced(id));
  const statements = ids.map((id) => statementOf(table, name, id));
  // Each column is labelled as its field, and fills it whatever autoMappingBehavior says.
  const rowMap = { origin, id: ROW_MAP, autoMapping: true, mappings: [] };
  return { origin, namespace, fragments: [], parameterMaps: [], resultMaps: [rowMap], statements };
}
