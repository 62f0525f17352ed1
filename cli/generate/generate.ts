import { join } from 'node:path';
import type { MybatisOptions } from '../../mapper/configuration';
import type { Need } from '../analysis/code-needs';
import type { Database } from '../analysis/database';
import { holdsEsModules } from '../project/source-files';
import { asTableMapper, crudFor } from './crud';
import { crudXml } from './crud-xml';
import { ColumnEvidence } from './evidence';
import { type Inference, inferMappers, type Remark } from './infer-mappers';
import { scalarOf } from './module-writer';
import { readMappers } from './read-mappers';
import { render, slotsOf } from './render';
import { displayPath } from '../../support';

/** What a run would write, and what its user should know. */
export interface Generated extends Pick<Inference, 'mappers' | 'models' | 'remarks'> {
  /** By absolute path. */
  readonly files: ReadonlyMap<string, string>;
  readonly needs: readonly Need[];
  /** The `mybatis.configuration` keys that the output relies on, and that the project does not set. */
  readonly settings: readonly string[];
  /** How many fields and parameters nothing told the type of. */
  readonly untyped: number;
}

const CAMEL_CASE_SETTING = 'map-underscore-to-camel-case: true';

type Inferred = Pick<Inference, 'mappers' | 'models' | 'columns'>;

function modulesIn(out: string, { mappers, models, columns }: Inferred): Map<string, string> {
  // In a package of ES modules, Node finds no file without its extension.
  const modules = render(mappers, models, { columns, extension: holdsEsModules(out) ? '.js' : '' });
  return new Map([...modules].map(([name, text]) => [join(out, name), text]));
}

/** `configured` is what the project sets, and `camelCase` what the user asks for beyond that. */
export async function generateFromXml(
  paths: readonly string[],
  out: string,
  given: { configured: MybatisOptions; camelCase: boolean; database: Database | undefined },
): Promise<Generated> {
  const { configured, camelCase, database } = given;
  const options = camelCase ? { ...configured, mapUnderscoreToCamelCase: true } : configured;
  const { configuration, needs } = readMappers(paths, options, database?.source.dialect.name);
  const { mappers, models, columns, remarks, needsCamelCase } = await inferMappers(configuration, database);
  const files = modulesIn(out, { mappers, models, columns });
  const settings: string[] = [];
  const lacksCamelCase = (needsCamelCase || camelCase) && !configured.mapUnderscoreToCamelCase;
  if (lacksCamelCase) settings.push(CAMEL_CASE_SETTING);
  if (configuration.databaseId !== configured.databaseId) settings.push(`database-id: ${configuration.databaseId}`);
  const values = [...slotsOf(mappers, models)].filter(
    ({ name, item, model, takesText }) => name && !item && !model && !takesText,
  );
  const untyped = values.filter((slot) => !scalarOf(slot, columns)).length;
  return { files, mappers, models, remarks, needs, settings, untyped };
}

interface TableChoices {
  readonly xmlOut: string;
  /** Write mappers that extend BaseMapper, and XML only for what has no key. */
  readonly baseMapper: boolean;
  readonly configured: MybatisOptions;
  readonly camelCase: boolean;
}

export async function generateFromTables(
  names: readonly string[],
  out: string,
  database: Database,
  choices: TableChoices,
): Promise<Generated> {
  const { xmlOut, baseMapper, configured, camelCase } = choices;
  const isConfigured = configured.mapUnderscoreToCamelCase ?? false;
  const cruds = await crudFor(names, database);
  const mappers = cruds.map(
    (crud) => (baseMapper ? asTableMapper(crud, camelCase || isConfigured) : undefined) ?? crud.mapper,
  );
  const models = cruds.map(({ model }) => model);
  const files = modulesIn(out, { mappers, models, columns: new ColumnEvidence() });
  const remarks: Remark[] = [];
  for (const { table, model } of cruds.filter((_, index) => !mappers[index]!.table)) {
    const file = join(xmlOut, `${table.namespace}.xml`);
    files.set(file, crudXml({ ...table, typeName: model.name }));
    if (baseMapper) remarks.push({ file: displayPath(file), topic: 'keyless', message: table.name });
  }
  const settings = baseMapper && camelCase && !isConfigured ? [CAMEL_CASE_SETTING] : [];
  return { files, mappers, models, remarks, needs: [], settings, untyped: 0 };
}
