import type { Setting } from '../../container/environment/setting';
import { NUMBER, oneOf, type TextFormat } from '../../container/environment/text-formats';
import { ADJUSTABLE_RULES, type Levels, parseLevel } from '../../mapper/checks/rules';
import type { MybatisOptions } from '../../mapper/configuration';
import { type ExecutorType, SETTINGS } from '../../mapper/settings';
import { ConfigurationError, kebabCase } from '../../support';
import { type Location, locationsIn } from '../locations';
import { checkMybatisKeys, mybatisKey, variableSettings } from './mybatis-keys';

/** What a `MybatisConfiguration` is made from. */
export interface MybatisProperties {
  readonly options: MybatisOptions;
  readonly configLocation: Location | undefined;
  readonly mapperLocations: readonly Location[];
  readonly typeAliasesPackage: readonly Location[];
  readonly typeHandlersPackage: readonly Location[];
  /** Whether mapper XML is to be watched for changes. */
  readonly reload?: boolean;
}

const DEFAULT_MAPPER_LOCATION = { text: 'optional:classpath:mapper/**/*.xml', place: 'mybatis.mapper-locations' };

const AMOUNT: TextFormat<number> = {
  expected: 'a number, zero or more',
  parse: (text) => (text.startsWith('-') ? undefined : NUMBER.parse(text)),
};

function readSettings(settings: Setting): MybatisOptions {
  const entries = Object.entries(SETTINGS).map(([key, { kind }]) => {
    const setting = mybatisKey(settings, `configuration.${kebabCase(key)}`);
    if (kind === 'string') return [key, setting.string()];
    if (kind === 'boolean') return [key, setting.boolean()];
    return [key, kind === 'number' ? setting.as(AMOUNT) : setting.as(oneOf(kind))];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as MybatisOptions;
}

function readRules(block: Setting): Levels {
  if (block.isList || block.isWrittenAsValue) throw block.error('must give rules their levels, as in missing-id: off.');
  const levels = [...block.children(ADJUSTABLE_RULES)].map(([rule, setting]) => {
    const text = setting.text() ?? '';
    try {
      return parseLevel(rule, text);
    } catch (error) {
      throw error instanceof ConfigurationError ? setting.error(`is refused. ${error.message}`) : error;
    }
  });
  return Object.assign({}, ...levels) as Levels;
}

/** MyBatis also takes semicolons and white space between packages. */
export function packagesIn(list: Setting): Location[] {
  return locationsIn(list).flatMap(({ text, place }) =>
    text.split(text.includes('/') ? /\s*;\s*/ : /[;\s]+/).flatMap((part) => (part ? [{ text: part, place }] : [])),
  );
}

/** Reads `mybatis.*`, and warns of the keys that are not known, but for the `heeded` ones below `mybatis-plus`. */
export function readMybatisProperties(
  { settings }: { readonly settings: Setting },
  heeded: readonly string[] = [],
): MybatisProperties {
  checkMybatisKeys(settings, heeded);
  const config = mybatisKey(settings, 'config-location');
  const configText = config.string();
  const mappers = mybatisKey(settings, 'mapper-locations');
  const variables = [...variableSettings(settings)].map(([name, value]) => [name, value.text() ?? ''] as const);
  return {
    options: {
      ...readSettings(settings),
      databaseId: mybatisKey(settings, 'configuration.database-id').string(),
      variables: Object.fromEntries(variables),
      rules: readRules(mybatisKey(settings, 'configuration.rules')),
    },
    configLocation: configText === undefined ? undefined : { text: configText, place: config.place },
    mapperLocations: mappers.isSet || configText ? locationsIn(mappers) : [DEFAULT_MAPPER_LOCATION],
    typeAliasesPackage: packagesIn(mybatisKey(settings, 'type-aliases-package')),
    typeHandlersPackage: packagesIn(mybatisKey(settings, 'type-handlers-package')),
    reload: readReload(settings),
  };
}

export function readExecutorType(settings: Setting): ExecutorType | undefined {
  return mybatisKey(settings, 'executor-type').as(oneOf(['SIMPLE', 'REUSE', 'BATCH']));
}

export function readReload(settings: Setting): boolean {
  return mybatisKey(settings, 'reload').boolean() ?? false;
}

export function readLazyInitialization(settings: Setting): boolean {
  return mybatisKey(settings, 'lazy-initialization').boolean() ?? false;
}
