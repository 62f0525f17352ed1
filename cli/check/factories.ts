// Finds what each of a project's session factories is made from.
import { mybatisKey } from '../../autoconfig/mybatis/mybatis-keys';
import { type MybatisProperties, readMybatisProperties } from '../../autoconfig/mybatis/mybatis-properties';
import type { Environment } from '../../container/environment/environment';
import type { CallUse } from '../../declarations/static-decorators';
import { isStaticObject, NotStatic, type StaticValue } from '../../declarations/syntax/static-value';
import type { MybatisOptions } from '../../mapper/configuration';
import { SETTINGS } from '../../mapper/settings';
import type { Problem } from '../../support';
import { unfilled } from '../analysis/environment';
import { findXml } from '../analysis/find-xml';
import { locationsOf, optionOf } from '../project/decorator-uses';
import type { Project } from '../project/find-project';
import type { SourceCode } from '../project/source-code';
import type { StandIns } from './stand-ins';

export interface Factory {
  readonly properties: MybatisProperties;
  /** The `configuration` option of a `SqlSessionFactoryBean`. */
  readonly options?: StaticValue;
  /** Only running would tell which XML it loads, so it gets all that the project has. */
  readonly takesAllXml: boolean;
}

function declaredFactory(call: CallUse): Factory {
  const [given] = call.arguments;
  const unread: Problem[] = [];
  const mapperLocations = locationsOf(call, 'mapperLocations', unread);
  const [configLocation] = locationsOf(call, 'configLocation', unread);
  const typeAliasesPackage = locationsOf(call, 'typeAliasesPackage', []);
  const typeHandlersPackage = locationsOf(call, 'typeHandlersPackage', []);
  return {
    properties: { options: {}, mapperLocations, configLocation, typeAliasesPackage, typeHandlersPackage },
    options: optionOf(given, 'configuration'),
    takesAllXml: unread.length > 0,
  };
}

export function factoriesOf(project: Project, environment: Environment, code: SourceCode): Factory[] {
  if (project.factories.length > 0) return project.factories.map(declaredFactory);
  const properties = readMybatisProperties(environment);
  const built = code.calls('SqlSessionFactoryBuilder').length > 0 ? findXml(project.root, 'configuration') : [];
  const configs = built.filter(({ bytes }) => /mybatis|<mappers|<environments/.test(Buffer.from(bytes).toString()));
  if (configs.length > 0) {
    return configs.map(({ path, file }) => ({
      properties: { ...properties, mapperLocations: [], configLocation: { text: `file:${path}`, place: file } },
      takesAllXml: false,
    }));
  }
  const isConfigured = project.application !== undefined || mybatisKey(environment.settings, 'mapper-locations').isSet;
  return [{ properties, takesAllXml: !isConfigured || project.config.unread.length > 0 || code.uses('addMapperXml') }];
}

/** The settings, variables and aliases that are given in code, not in a config file. */
interface CodeOptions {
  readonly options: MybatisOptions;
  /** The code may set variables whose names it does not show. */
  readonly hidesVariables: boolean;
}

const KEYS = [...Object.keys(SETTINGS), 'databaseId', 'typeAliases', 'rules'];

/** Reads objects that are, or may be, `MybatisOptions`. */
export function readCodeOptions(objects: readonly StaticValue[], standIns: StandIns): CodeOptions {
  const known = objects.filter(isStaticObject);
  const entries = known.flatMap((object) => Object.entries(standIns.valueOf(object) as object));
  const given = known.map((object) => object.variables ?? object.properties);
  const variables = given
    .filter(isStaticObject)
    .flatMap((object) => Object.entries(object))
    .map(([name, value]) => [name, typeof value === 'object' ? unfilled(name) : String(value)] as const);
  return {
    options: {
      ...Object.fromEntries(entries.filter(([key]) => KEYS.includes(key))),
      variables: Object.fromEntries(variables),
    },
    hidesVariables: [...objects, ...given].some((value) => value instanceof NotStatic),
  };
}

/** The arguments with which code makes or changes a configuration by hand. */
export function optionObjectsIn(code: SourceCode): StaticValue[] {
  const isOurs = (name: string): boolean =>
    name === 'build'
      ? code.uses('SqlSessionFactoryBuilder')
      : code.uses('MybatisConfiguration') || code.uses('ConfigurationCustomizer');
  const names = ['MybatisConfiguration', 'configure', 'build'].filter(isOurs);
  return code.calls(...names).map((call) => call.arguments[call.name === 'build' ? 1 : 0]);
}
