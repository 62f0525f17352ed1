import { resolve } from 'node:path';
import { readMybatisProperties } from '../../autoconfig/mybatis/mybatis-properties';
import type { Environment } from '../../container/environment/environment';
import type { MybatisOptions } from '../../mapper/configuration';
import { ConfigurationError, splitList } from '../../support';
import { withDatabases } from '../analysis/database';
import { environmentOf } from '../analysis/environment';
import { APP_OPTION, type Command, databaseOption, type Invocation, PROFILES_OPTION, UsageError } from '../command';
import { findSources } from '../java/find-sources';
import { findProject } from '../project/find-project';
import { writeFiles } from '../write-files';
import { generateFromSources, generateFromTables } from './generate';
import { LONG_TYPES } from './port/context';
import type { JavaChoices } from './port/port-java';
import { GLOBAL_KEYS } from './port/tables';
import { findMapperXml } from './read-mappers';
import { report } from './report';

const options = {
  out: { value: 'DIR', help: 'The folder for the mappers. Their types go into its model/' },
  java: {
    value: 'DIR',
    repeatable: true,
    help: 'Read the Java sources in this folder. The default is the Maven or Gradle module of the XML',
  },
  'no-java': { help: 'Read only the XML, even in such a module' },
  long: { value: 'TYPE', help: "What a Java source's long becomes: number, bigint or string. The default is number" },
  database: databaseOption('Take the types of columns from this database'),
  tables: { value: 'A,B', help: 'In place of reading XML, write CRUD mappers and their XML for these tables' },
  'base-mapper': { help: 'With --tables, write mappers that extend BaseMapper, and so need no XML' },
  'xml-out': { value: 'DIR', help: 'The folder for the XML of --tables. The default is that of --out' },
  'camel-case': { help: 'Name fields as map-underscore-to-camel-case does, even if the project does not set it yet' },
  force: { help: 'Replace files that exist' },
  profiles: PROFILES_OPTION,
  app: APP_OPTION,
} as const;

type Given = Invocation<typeof options>['options'];

const globalKey = (key: string): string => `global-config.db-config.${key}`;

/** Undefined where there are no Java sources to read. */
function javaChoices(
  given: Given,
  files: JavaChoices['files'] | undefined,
  environment: Environment,
  configured: MybatisOptions,
): JavaChoices | undefined {
  const long = LONG_TYPES.find((type) => type === (given.long ?? 'number'));
  if (!long) throw new UsageError(`--long takes one of ${LONG_TYPES.join(', ')}.`);
  if (!files?.all.length) {
    if (given.long) throw new UsageError('--long goes with Java sources. Name them: --java DIR.');
    return undefined;
  }
  const global = (key: string): string | undefined => environment.getProperty(`mybatis-plus.${globalKey(key)}`);
  const snakeCase = given['camel-case'] ?? configured.mapUnderscoreToCamelCase ?? true;
  return { files, long, tables: { global, snakeCase } };
}

export const command: Command<typeof options> = {
  operands: '<mapper XML files or folders>',
  options,
  async run({ options: given, operands, terminal }) {
    const {
      out,
      tables,
      'xml-out': xmlOut,
      'camel-case': camelCase = false,
      'base-mapper': baseMapper = false,
    } = given;
    const names = splitList(tables);
    const fromTables = names.length > 0;
    const fromSources = operands.length > 0 || given.java !== undefined;
    if (fromSources === fromTables) {
      throw new UsageError('Name either mapper XML files or folders, or --tables. --java goes with XML, or alone.');
    }
    if (given.java && given['no-java']) throw new UsageError('Give --java or --no-java, not both.');
    if (out === undefined) throw new UsageError('Name the folder to write to: --out DIR.');
    if (xmlOut !== undefined && !fromTables) {
      throw new UsageError('--xml-out goes with --tables. Other XML stays where it is.');
    }
    if (baseMapper && !fromTables) throw new UsageError('--base-mapper goes with --tables.');

    const environment = await environmentOf(findProject(given.app), given.profiles);
    const url = given.database ?? (fromTables ? '' : undefined);
    const generated = await withDatabases(url, environment, ([database]) => {
      if (fromTables) {
        const configured = readMybatisProperties(environment).options;
        const choices = { xmlOut: resolve(xmlOut ?? out), baseMapper, configured, camelCase };
        return generateFromTables(names, resolve(out), database!, choices);
      }
      const xml = findMapperXml(operands);
      const paths = [...operands, ...xml.map(({ file }) => file)];
      const sources = given['no-java'] ? undefined : findSources(given.java ?? [], paths);
      const heeded = sources?.all.length ? GLOBAL_KEYS.map(globalKey) : [];
      const configured = readMybatisProperties(environment, heeded).options;
      const java = javaChoices(given, sources, environment, configured);
      return generateFromSources(xml, resolve(out), { configured, camelCase, database, java });
    });
    if (generated.files.size === 0 && given.java) throw new ConfigurationError('The Java sources have no mappers.');
    writeFiles(generated.files, given.force ?? false);
    report(generated, out, terminal.out);
    return 0;
  },
};
