// Finds what each of a project's session factories is made from.
import { type MybatisProperties, readMybatisProperties } from '../../autoconfig/mybatis/mybatis-properties';
import type { Environment } from '../../container/environment/environment';
import type { CallUse } from '../../declarations/static-decorators';
import type { StaticValue } from '../../declarations/syntax/static-value';
import type { Problem } from '../../support/problems';
import { findXml } from '../analysis/find-xml';
import type { Project } from '../project/find-project';
import type { SourceCode } from '../project/source-code';
import { locationsOf, optionOf } from '../project/static-arguments';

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
  const isConfigured = project.application !== undefined || environment.settings.at('mybatis.mapper-locations').isSet;
  return [{ properties, takesAllXml: !isConfigured || project.config.unread.length > 0 || code.uses('addMapperXml') }];
}
