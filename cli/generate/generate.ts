import { join } from 'node:path';
import type { MybatisOptions } from '../../mapper/configuration';
import type { Need } from '../analysis/code-needs';
import type { Database } from '../analysis/database';
import { crudFor } from './crud';
import { crudXml } from './crud-xml';
import { ColumnEvidence } from './evidence';
import { inferMappers, type Remark } from './infer-mappers';
import type { MapperClass, Model } from './model';
import { scalarOf } from './module-writer';
import { readMappers } from './read-mappers';
import { render, slotsOf } from './render';
import { importExtensionIn } from './write-files';

/** What a run would write, and what its user should know. */
export interface Generated {
  /** By absolute path. */
  readonly files: ReadonlyMap<string, string>;
  readonly mappers: readonly MapperClass[];
  readonly models: readonly Model[];
  readonly remarks: readonly Remark[];
  readonly needs: readonly Need[];
  /** The `mybatis.configuration` keys that the output relies on, and that the project does not set. */
  readonly settings: readonly string[];
  /** How many fields and parameters nothing told the type of. */
  readonly untyped: number;
}

function modulesIn(
  out: string,
  mappers: readonly MapperClass[],
  models: readonly Model[],
  columns: ColumnEvidence,
): [string, string][] {
  return [...render(mappers, models, { columns, extension: importExtensionIn(out) })].map(([name, text]) => [
    join(out, name),
    text,
  ]);
}

/** `configured` is what the project sets, and `camelCase` what the user asks for beyond that. */
export async function generateFromXml(
  paths: readonly string[],
  out: string,
  {
    configured,
    camelCase,
    database,
  }: { configured: MybatisOptions; camelCase: boolean; database: Database | undefined },
): Promise<Generated> {
  const options = camelCase ? { ...configured, mapUnderscoreToCamelCase: true } : configured;
  const { configuration, needs } = readMappers(paths, options, database?.source.dialect.name);
  const { mappers, models, columns, remarks, needsCamelCase } = await inferMappers(configuration, database);
  const files = new Map(modulesIn(out, mappers, models, columns));
  const settings = [
    ...((needsCamelCase || camelCase) && !configured.mapUnderscoreToCamelCase
      ? ['map-underscore-to-camel-case: true']
      : []),
    ...(configuration.databaseId === configured.databaseId ? [] : [`database-id: ${configuration.databaseId}`]),
  ];
  const values = [...slotsOf(mappers, models)].filter(
    ({ name, item, model, takesText }) => name && !item && !model && !takesText,
  );
  return {
    files,
    mappers,
    models,
    remarks,
    needs,
    settings,
    untyped: values.filter((slot) => !scalarOf(slot, columns)).length,
  };
}

export async function generateFromTables(
  names: readonly string[],
  out: string,
  xmlOut: string,
  database: Database,
): Promise<Generated> {
  const cruds = await crudFor(names, database);
  const [mappers, models] = [cruds.map(({ mapper }) => mapper), cruds.map(({ model }) => model)];
  const modules = modulesIn(out, mappers, models, new ColumnEvidence());
  const xml = cruds.map(
    ({ table, model }) =>
      [join(xmlOut, `${table.namespace}.xml`), crudXml({ ...table, typeName: model.name })] as const,
  );
  return { files: new Map([...modules, ...xml]), mappers, models, remarks: [], needs: [], settings: [], untyped: 0 };
}
