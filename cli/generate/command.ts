import { resolve } from 'node:path';
import { readMybatisProperties } from '../../autoconfig/mybatis/mybatis-properties';
import { splitList } from '../../mapper/names';
import { withDatabases } from '../analysis/database';
import { environmentOf } from '../analysis/environment';
import { generateFromTables, generateFromXml } from './generate';
import { writeFiles } from './write-files';
import { type Command, UsageError } from '../command';
import { databaseOption, PROFILES_OPTION } from '../database-option';
import { APP_OPTION, findProject } from '../project/find-project';
import { report } from './report';

const options = {
  out: { value: 'DIR', help: 'The folder for the mappers. Their types go into its model/' },
  database: databaseOption('Take the types of columns from this database'),
  tables: { value: 'A,B', help: 'In place of reading XML, write CRUD mappers and their XML for these tables' },
  'xml-out': { value: 'DIR', help: 'The folder for the XML of --tables. The default is that of --out' },
  'camel-case': { help: 'Name fields as map-underscore-to-camel-case does, even if the project does not set it yet' },
  force: { help: 'Replace files that exist' },
  profiles: PROFILES_OPTION,
  app: APP_OPTION,
};

export const command: Command<typeof options> = {
  operands: '<mapper XML files or folders>',
  options,
  async run({ options: given, operands, terminal }) {
    const { out, tables, 'xml-out': xmlOut, 'camel-case': camelCase = false } = given;
    const names = splitList(tables);
    if (operands.length > 0 === names.length > 0)
      throw new UsageError('Name either mapper XML files or folders, or --tables.');
    if (out === undefined) throw new UsageError('Name the folder to write to: --out DIR.');
    if (xmlOut !== undefined && names.length === 0)
      throw new UsageError('--xml-out goes with --tables. Other XML stays where it is.');

    const environment = await environmentOf(findProject(given.app), given.profiles);
    const url = given.database ?? (names.length > 0 ? '' : undefined);
    const generated = await withDatabases(url, environment, ([database]) =>
      names.length > 0
        ? generateFromTables(names, resolve(out), resolve(xmlOut ?? out), database!)
        : generateFromXml(operands, resolve(out), {
            configured: readMybatisProperties(environment).options,
            camelCase,
            database,
          }),
    );
    writeFiles(generated.files, given.force ?? false);
    report(generated, out, terminal.out);
    return 0;
  },
};
