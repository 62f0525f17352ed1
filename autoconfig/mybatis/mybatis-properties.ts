import type { Setting } from '../../container/environment/setting';
import { NUMBER, oneOf, type TextFormat } from '../../container/environment/text-formats';
import type { MybatisOptions } from '../../mapper/configuration';
import { type ExecutorType, SETTINGS, SETTINGS_WITHOUT_EFFECT } from '../../mapper/settings';
import { kebabCase } from '../../support';
import { type Location, locationsIn } from '../locations';
import { warnOfUnknownKeys } from '../unknown-keys';

/** What a `MybatisConfiguration` is made from. */
export interface MybatisProperties {
  readonly options: MybatisOptions;
  readonly configLocation: Location | undefined;
  readonly mapperLocations: readonly Location[];
  readonly typeAliasesPackage: readonly Location[];
  readonly typeHandlersPackage: readonly Location[];
}

const KEYS = [
  'config-location',
  'check-config-location',
  'mapper-locations',
  'type-aliases-package',
  'type-handlers-package',
  'executor-type',
  'configuration-properties',
  'configuration',
  'lazy-initialization',
];

/** Keys that only Java has a use for. */
const JAVA_KEYS = [
  'type-aliases-super-type',
  'default-scripting-language-driver',
  'scripting-language-driver',
  'mapper-default-scope',
  'inject-sql-session-on-mapper-scan',
];

const DEFAULT_MAPPER_LOCATION = { text: 'optional:classpath:mapper/**/*.xml', place: 'mybatis.mapper-locations' };

const AMOUNT: TextFormat<number> = {
  expected: 'a number, zero or more',
  parse: (text) => (text.startsWith('-') ? undefined : NUMBER.parse(text)),
};

function readSettings(configuration: Setting): MybatisOptions {
  const entries = Object.entries(SETTINGS).map(([key, { kind }]) => {
    const setting = configuration.at(kebabCase(key));
    if (kind === 'string') return [key, setting.string()];
    if (kind === 'boolean') return [key, setting.boolean()];
    return [key, kind === 'number' ? setting.as(AMOUNT) : setting.as(oneOf(kind))];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as MybatisOptions;
}

function readVariables(mybatis: Setting): Record<string, string> {
  const leaves = ['configuration.variables', 'configuration-properties'].flatMap((key) => [
    ...mybatis.at(key).leaves(),
  ]);
  return Object.fromEntries(leaves.map(([name, value]) => [name, value.text() ?? '']));
}

/** MyBatis also takes semicolons and white space between packages. */
export function packagesIn(list: Setting): Location[] {
  return locationsIn(list).flatMap(({ text, place }) =>
    text.split(text.includes('/') ? /\s*;\s*/ : /[;\s]+/).flatMap((part) => (part ? [{ text: part, place }] : [])),
  );
}

/** Reads `mybatis.*`, and warns of the keys that are not known. */
export function readMybatisProperties({ settings }: { readonly settings: Setting }): MybatisProperties {
  const mybatis = settings.at('mybatis');
  const configuration = mybatis.at('configuration');
  const settingKeys = [...Object.keys(SETTINGS), ...SETTINGS_WITHOUT_EFFECT].map(kebabCase);
  warnOfUnknownKeys(mybatis, [...KEYS, ...JAVA_KEYS]);
  // MYBATIS_CONFIGURATION_PROPERTIES_X also reads as mybatis.configuration.properties.x.
  const doubles = mybatis.at('configuration-properties').isSet ? ['properties'] : [];
  warnOfUnknownKeys(configuration, [...settingKeys, 'database-id', 'variables', ...doubles]);

  const config = mybatis.at('config-location');
  const configText = config.string();
  const mappers = mybatis.at('mapper-locations');
  return {
    options: {
      ...readSettings(configuration),
      databaseId: configuration.at('database-id').string(),
      variables: readVariables(mybatis),
    },
    configLocation: configText === undefined ? undefined : { text: configText, place: config.place },
    mapperLocations: mappers.isSet || configText ? locationsIn(mappers) : [DEFAULT_MAPPER_LOCATION],
    typeAliasesPackage: packagesIn(mybatis.at('type-aliases-package')),
    typeHandlersPackage: packagesIn(mybatis.at('type-handlers-package')),
  };
}

export function readExecutorType(settings: Setting): ExecutorType | undefined {
  return settings.at('mybatis.executor-type').as(oneOf(['SIMPLE', 'REUSE', 'BATCH']));
}

export function readLazyInitialization(settings: Setting): boolean {
  return settings.at('mybatis.lazy-initialization').boolean() ?? false;
}
