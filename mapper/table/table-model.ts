// The columns of a table, worked out from its row type and its @Table.
import type { DeclaredField, DeclaredType, MapperDeclaration, ObjectType } from '../../declarations/declared-type';
import { type Class, didYouMean, kebabCase, type Origin, problemAt } from '../../support';
import type { ParameterMapping } from '../definitions';
import type { TypeHandlerRegistry } from '../types/type-handler-registry';
import type { MybatisSettings } from '../settings';
import { BaseMapper } from './base-mapper';
import { type TableDecoration, tableDecorationOf } from './table-decorator';

export interface TableColumn extends DeclaredField {
  readonly field: string;
  readonly name: string;
  /** A type handler takes its values. */
  readonly isHandled: boolean;
  /** For a value that is bound as its type says, and for one that is written as JSON. */
  readonly mapping: ParameterMapping;
  readonly jsonMapping: ParameterMapping;
}

export interface TableModel {
  readonly origin: Origin;
  readonly name: string;
  readonly row: ObjectType;
  readonly columns: readonly TableColumn[];
  readonly byField: ReadonlyMap<string, TableColumn>;
  readonly key: readonly TableColumn[];
  readonly version: TableColumn | undefined;
  readonly softDelete: TableColumn | undefined;
}

/** What the configuration adds to a class's own word on its table. */
export interface TableContext {
  readonly settings: Pick<MybatisSettings, 'mapUnderscoreToCamelCase'>;
  readonly handlers: TypeHandlerRegistry;
}

interface TableSource extends TableContext {
  readonly origin: Origin;
  /** The mapper's name, for messages. */
  readonly mapper: string;
  readonly row: DeclaredType;
  readonly decoration: TableDecoration;
}

export function defaultColumnName(field: string, mapUnderscoreToCamelCase: boolean): string {
  return mapUnderscoreToCamelCase ? kebabCase(field).replaceAll('-', '_') : field;
}

function columnOf(field: string, declared: DeclaredField, source: TableSource): TableColumn {
  const { origin, decoration, settings, handlers } = source;
  const { type, optional } = declared;
  const given = Object.hasOwn(decoration.columns ?? {}, field) ? decoration.columns?.[field] : undefined;
  const mapping = { origin, property: field, declared: type };
  return {
    field,
    type,
    optional,
    name: given ?? defaultColumnName(field, settings.mapUnderscoreToCamelCase),
    isHandled: handlers.forType(type) !== undefined,
    mapping,
    jsonMapping: { ...mapping, typeHandler: 'JsonTypeHandler' },
  };
}

function canMarkDeletion({ type, optional }: TableColumn): boolean {
  if (type.kind === 'enum') return [...type.members.values()].sort().join() === '0,1';
  return type.kind === 'boolean' || type.kind === 'number' || (type.kind === 'date' && optional);
}

function modelOf(source: TableSource): TableModel {
  const { origin, mapper, row, decoration } = source;
  const { name, id = 'id', exclude = [] } = decoration;
  const problem = (message: string): Error => problemAt(origin, `${mapper} ${message}`);
  if (row.kind !== 'object') {
    const found = row.kind === 'unknown' && row.unresolved ? `, and ${row.unresolved} cannot be followed to one` : '';
    throw problem(`needs a row type whose fields are known, as in BaseMapper<Order>${found}.`);
  }

  const owner = row.name ?? 'its row type';
  const keyFields = [id].flat();
  const named = [...keyFields, decoration.version, decoration.softDelete].filter((field) => field !== undefined);
  for (const field of [...named, ...exclude, ...Object.keys(decoration.columns ?? {})]) {
    if (row.fields.has(field)) continue;
    if (decoration.id === undefined && field === 'id') {
      throw problem(`has no key: ${owner} has no field id. Name the key, as in @Table('${name}', { id: 'code' }).`);
    }
    throw problem(`names ${field} in @Table, but ${owner} has no such field.${didYouMean(field, row.fields.keys())}`);
  }
  if (new Set(named).size < named.length) throw problem('names one field twice among id, version and softDelete.');

  // A promise is a lazy relation.
  const stored = [...row.fields].filter(([field, { type }]) => !exclude.includes(field) && type.kind !== 'promise');
  const columns = stored.map(([field, declared]) => columnOf(field, declared, source));
  const byField = new Map(columns.map((column) => [column.field, column]));
  const byName = new Map(columns.map((column) => [column.name, column]));
  const hidden = columns.find((column) => byName.get(column.name) !== column);
  if (hidden) {
    const rival = byName.get(hidden.name)!.field;
    throw problem(`has the column ${hidden.name} for both ${hidden.field} and ${rival}. Exclude one, or rename it.`);
  }
  const required = (field: string): TableColumn => {
    if (!byField.has(field)) throw problem(`needs a column for ${field}, which it excludes.`);
    return byField.get(field)!;
  };

  const version = decoration.version === undefined ? undefined : required(decoration.version);
  if (version && version.type.kind !== 'number' && version.type.kind !== 'bigint') {
    throw problem(`has ${version.field} as its version, which must be declared a number or a bigint.`);
  }
  const softDelete = decoration.softDelete === undefined ? undefined : required(decoration.softDelete);
  if (softDelete && !canMarkDeletion(softDelete)) {
    throw problem(`has ${softDelete.field} as its softDelete, which must be a boolean, a number or a Date | null.`);
  }
  return { origin, name, row, columns, byField, key: keyFields.map(required), version, softDelete };
}

/** Undefined for a mapper that is no BaseMapper. Throws a BuilderError where its parts do not fit. */
export function tableOf(type: Class, declaration: MapperDeclaration, context: TableContext): TableModel | undefined {
  const { origin, name: mapper, tableRow: row } = declaration;
  const { settings, handlers } = context;
  const decoration = tableDecorationOf(type);
  if (row && decoration) return modelOf({ settings, handlers, origin, mapper, row, decoration });
  if (row) throw problemAt(origin, `${mapper} extends BaseMapper, so it needs @Table with the name of its table.`);
  if (type.prototype instanceof BaseMapper) {
    const remedy = "Declare it in TypeScript without `methods`, and import BaseMapper from 'beanbatis'.";
    throw problemAt(origin, `The row type of ${mapper} cannot be read. ${remedy}`);
  }
  if (decoration) throw problemAt(origin, `${mapper} has @Table, but does not extend the BaseMapper of beanbatis.`);
  return undefined;
}
