// The row type, the mapper and the XML for a table.
import { DataAccessError, DataAccessResourceFailureError } from '../../database/errors';
import { plainQuery } from '../../database/query';
import { BINARY_OPERATORS } from '../../mapper/expression/tokenize';
import { javaType } from '../../mapper/types/java-types';
import { ConfigurationError, didYouMean } from '../../support';
import type { Database } from '../analysis/database';
import type { Table } from '../analysis/schema';
import type { CrudColumn, CrudTable } from './crud-xml';
import { ofColumn } from './evidence';
import { type Input, type MapperClass, type Method, Model, Slot } from './model';
import { camelCase, claim, isVariableName, pascalCase, singular } from './names';
import { defaultColumnName } from '../../mapper/table/table-model';

interface Crud {
  readonly table: CrudTable;
  readonly model: Model;
  readonly mapper: MapperClass;
}

/** Only the database knows its reserved words, so it is asked whether it takes the name bare. */
async function sqlNameOf(name: string, { source, schema }: Database): Promise<string> {
  const isBare = source.dialect.name === 'postgresql' ? /^[a-z_][a-z\d_]*$/ : /^[a-z_]\w*$/i;
  if (!isBare.test(name) || /^(current_|true$|false$)/i.test(name)) return schema.quote(name);
  try {
    await source.describe(
      plainQuery('Reading the schema', `with ${name} (${name}) as (select 1) select ${name} from ${name}`),
    );
    return name;
  } catch (error) {
    if (!(error instanceof DataAccessError) || error instanceof DataAccessResourceFailureError) throw error;
    return schema.quote(name);
  }
}

async function describeTable(table: Table, typeName: string, database: Database): Promise<CrudTable> {
  const taken = new Set<string>();
  const columns: CrudColumn[] = [];
  for (const column of table.columns) {
    const name = camelCase(column.name);
    // A test in XML must be able to name it, and so must a parameter list.
    const isUsable = isVariableName(name) && !BINARY_OPERATORS.has(name) && !(name in Object.prototype);
    columns.push({
      ...column,
      property: claim(isUsable ? name : `${name}Value`, taken),
      sql: await sqlNameOf(column.name, database),
    });
  }
  const key = table.primaryKey.flatMap((name) => columns.filter((column) => column.name === name));
  const inserted = columns.filter(({ isComputed, isSerial }) => !isComputed && !isSerial && !table.isView);
  const updated = key.length > 0 ? inserted.filter((column) => !key.includes(column)) : [];
  const sql = await sqlNameOf(table.name, database);
  const dialect = database.source.dialect.name;
  const namespace = `${typeName}Mapper`;
  return { namespace, typeName, name: table.name, sql, dialect, isView: table.isView, columns, key, inserted, updated };
}

function modelOf({ typeName, columns }: CrudTable): Model {
  const model = new Model(typeName, typeName);
  for (const { property, type, isNullable } of columns) {
    const field = Object.assign(model.field(property), { isMapped: true, isNullable });
    field.slot.evidence.push(ofColumn(type, 'schema') ?? { type: 'unknown', source: 'schema' });
  }
  return model;
}

function methodsOf({ key, inserted, updated, isView }: CrudTable, model: Model): Method[] {
  const row = Object.assign(new Slot(''), { model });
  const count = new Slot('');
  count.evidence.push({ type: 'number', source: 'schema' });
  const byKey = key.map(({ property }) => ({ name: property, slot: model.field(property).slot }));
  const name = camelCase(model.name);
  const taking = (input?: Input): Method['parameters'] => {
    const slot = Object.assign(new Slot(''), { model, input });
    return [{ name: isVariableName(name) && !model.fields.has(name) ? name : 'row', slot }];
  };
  const required = inserted.filter(({ hasDefault, isNullable }) => !hasDefault && !isNullable);
  const newRow = { used: [...model.fields.keys()], needed: required.map(({ property }) => property), criteria: [] };
  const methods: (Method | false)[] = [
    key.length > 0 && { name: 'findById', parameters: byKey, returns: 'optional', rows: [row] },
    { name: 'findAll', parameters: [], returns: 'many', rows: [row] },
    { name: 'count', parameters: [], returns: 'one', rows: [count] },
    !isView && { name: 'insert', parameters: taking(newRow), returns: 'count', rows: [] },
    // It sets every column, so one that is left out would become NULL.
    updated.length > 0 && { name: 'update', parameters: taking(), returns: 'count', rows: [] },
    key.length > 0 && { name: 'deleteById', parameters: byKey, returns: 'count', rows: [] },
  ];
  return methods.filter((method) => method !== false);
}

/** The same mapper with no methods or XML of its own. Undefined for a view, and for a table with no key. */
export function asTableMapper({ table, model, mapper }: Crud, snakeCase: boolean): MapperClass | undefined {
  const [first, ...more] = table.key.map(({ property }) => property);
  if (first === undefined) return undefined;
  const renamed = table.columns.filter(({ property, name }) => defaultColumnName(property, snakeCase) !== name);
  const decoration = {
    name: table.name,
    ...((first !== 'id' || more.length > 0) && { id: more.length > 0 ? [first, ...more] : first }),
    ...(renamed.length > 0 && { columns: Object.fromEntries(renamed.map(({ property, name }) => [property, name])) }),
  };
  return { ...mapper, methods: [], table: { row: model, decoration } };
}

export async function crudFor(names: readonly string[], database: Database): Promise<Crud[]> {
  const tables = new Map<string, Table>();
  for (const name of names) {
    const table = await database.schema.table(name);
    if (!table) {
      const suggestion = didYouMean(name, await database.schema.names());
      throw new ConfigurationError(`The database has no table ${name}.${suggestion}`);
    }
    tables.set(table.name, table);
  }
  const taken = new Set<string>();
  const cruds: Crud[] = [];
  for (const found of tables.values()) {
    const wanted = singular(pascalCase(found.name));
    // In XML, `type="Collection"` would mean Java's.
    const table = await describeTable(found, claim(javaType(wanted) ? `${wanted}Row` : wanted, taken), database);
    const model = modelOf(table);
    const mapper = { name: table.namespace, fullName: table.namespace, methods: methodsOf(table, model) };
    cruds.push({ table, model, mapper });
  }
  return cruds;
}
