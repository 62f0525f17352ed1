import { resolve } from 'node:path';
import { readMybatisProperties } from '../../autoconfig/mybatis/mybatis-properties';
import { splitList } from '../../support';
import { withDatabases } from '../analysis/database';
import { environmentOf } from '../analysis/environment';
import { APP_OPTION, type Command, databaseOption, PROFILES_OPTION, UsageError } from '../command';
import { findProject } from '../project/find-project';
import { writeFiles } from '../write-files';
import { generateFromTables, generateFromXml } from './generate';
import { report } from './report';

const options = {
  out: { value: 'DIR', help: 'The folder for the mappers. Their types go into its model/' },
  database: databaseOption('Take the types of columns from this database'),
  tables: { value: 'A,B', help: 'In place of reading XML, write CRUD mappers and their XML for these tables' },
  'base-mapper': { help: 'With --tables, write mappers that extend BaseMapper, and so need no XML' },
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
    const {
      out,
      tables,
      'xml-out': xmlOut,
      'camel-case': camelCase = false,
      'base-mapper': baseMapper = false,
    } = given;
    const names = splitList(tables);
    const fromTables = names.length > 0;
    const fromXml = operands.length > 0;
    if (fromXml === fromTables) throw new UsageError('Name either mapper XML files or folders, or --tables.');
    if (out === undefined) throw new UsageError('Name the folder to write to: --out DIR.');
    if (xmlOut !== undefined && !fromTables) {
      throw new UsageError('--xml-out goes with --tables. Other XML stays where it is.');
    }
    if (baseMapper && !fromTables) throw new UsageError('--base-mapper goes with --tables.');

    const environment = await environmentOf(findProject(given.app), given.profiles);
    const url = given.database ?? (fromTables ? '' : undefined);
    const generated = await withDatabases(url, environment, ([database]) => {
      const configured = readMybatisProperties(environment).options;
      const choices = { xmlOut: resolve(xmlOut ?? out), baseMapper, configured, camelCase };
      if (fromTables) return generateFromTables(names, resolve(out), database!, choices);
      return generateFromXml(operands, resolve(out), { configured, camelCase, database });
    });
    writeFiles(generated.files, given.force ?? false);
    report(generated, out, terminal.out);
    return 0;
  },
};
