import { join } from 'node:path';
import type { MybatisOptions } from '../../mapper/configuration';
import { BuilderError, displayPath, type Resource } from '../../support';
import type { Need } from '../analysis/code-needs';
import type { Database } from '../analysis/database';
import { holdsEsModules } from '../project/source-files';
import { asTableMapper, crudFor } from './crud';
import { crudXml } from './crud-xml';
import { ColumnEvidence } from './evidence';
import { type Inference, inferMappers } from './infer-mappers';
import type { Named } from './model';
import { scalarOf } from './module-writer';
import { type JavaChoices, type JavaResult, portJava } from './port/port-java';
import { portStatics, STATICS_MODULE } from './port/statics';
import { readMappers } from './read-mappers';
import type { Remark } from './remark';
import { render, slotsOf } from './render';

/** What a run would write, and what its user should know. */
export interface Generated {
  /** By absolute path. */
  readonly files: ReadonlyMap<string, string>;
  readonly mappers: readonly { readonly methods: readonly unknown[] }[];
  readonly models: readonly Named[];
  readonly remarks: readonly Remark[];
  readonly needs: readonly Need[];
  /** The `mybatis.configuration` keys that the output relies on, and that the project does not set. */
  readonly settings: readonly string[];
  /** How many fields and parameters nothing told the type of. */
  readonly untyped: number;
}

const CAMEL_CASE_SETTING = 'map-underscore-to-camel-case: true';

/** What Java's own word on a method makes pointless. */
const GUESSES: readonly Remark['topic'][] = ['list', 'order', 'skipped'];

type Inferred = Pick<Inference, 'mappers' | 'models' | 'columns'>;

function modulesIn(out: string, { mappers, models, columns }: Inferred, java?: JavaResult): Map<string, string> {
  // In a package of ES modules, Node finds no file without its extension.
  const extension = holdsEsModules(out) ? '.js' : '';
  const fromJava = java && { named: [...java.port.types.all.values(), ...java.port.mappers], adopted: java.adopted };
  const modules = [
    ...render(mappers, models, { columns, extension }, fromJava),
    ...(java?.port.modules(extension) ?? []),
  ];
  return new Map(modules.map(([name, text]) => [join(out, name), text]));
}

interface SourceChoices {
  /** What the project sets. */
  readonly configured: MybatisOptions;
  /** What the user asks for beyond that. */
  readonly camelCase: boolean;
  readonly database: Database | undefined;
  readonly java: JavaChoices | undefined;
}

export async function generateFromSources(
  xml: readonly Resource[],
  out: string,
  choices: SourceChoices,
): Promise<Generated> {
  const { configured, camelCase, database } = choices;
  const options = camelCase ? { ...configured, mapUnderscoreToCamelCase: true } : configured;
  const { configuration, needs: named, problems } = readMappers(xml, options, database?.source.dialect.name);
  const inference = await inferMappers(configuration, database);
  const java = choices.java && (await portJava(configuration, inference, choices.java, database));
  const { mappers, models } = java ?? inference;
  const { columns } = inference;
  const ported = java?.port.mappers ?? [];
  const faults = [...problems, ...inference.problems].filter(({ message }) => !java?.port.supplies(message));
  if (mappers.length + ported.length === 0 && faults.length > 0) throw new BuilderError(faults);

  const files = modulesIn(out, { mappers, models, columns }, java);
  const text = xml.map(({ bytes }) => Buffer.from(bytes).toString()).join('\n');
  const { statics, needs } = java ? portStatics(named, text, java.names) : { statics: undefined, needs: named };
  if (statics) files.set(join(out, STATICS_MODULE), statics);
  const isPorted = (namespace: string): boolean => ported.some(({ fullName }) => fullName === namespace);
  const remarks = [
    ...inference.remarks.filter(({ topic, namespace }) => !GUESSES.includes(topic) || !isPorted(namespace)),
    ...(java?.remarks ?? []),
    ...faults.map((fault): Remark => ({ ...fault, topic: 'faulty' })),
  ];
  const settings: string[] = [];
  const hasSnakeTables = choices.java?.tables.snakeCase && ported.some(({ table }) => table);
  const needsCamelCase = inference.needsCamelCase || camelCase || hasSnakeTables;
  if (needsCamelCase && !configured.mapUnderscoreToCamelCase) settings.push(CAMEL_CASE_SETTING);
  if (configuration.databaseId !== configured.databaseId) settings.push(`database-id: ${configuration.databaseId}`);
  const values = [...slotsOf(mappers, models)].filter(
    ({ name, item, model, takesText }) => name && !item && !model && !takesText,
  );
  const untyped = values.filter((slot) => !scalarOf(slot, columns)).length;
  const types = [...models, ...(java?.port.types.all.values() ?? [])];
  return { files, mappers: [...mappers, ...ported], models: types, remarks, needs, settings, untyped };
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
