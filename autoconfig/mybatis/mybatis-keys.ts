// The keys under `mybatis`, and their twins under `mybatis-plus`.
import type { Setting } from '../../container/environment/setting';
import { SETTINGS, SETTINGS_WITHOUT_EFFECT } from '../../mapper/settings';
import { foldKey, kebabCase } from '../../support';
import { log } from '../log';
import { warnOfUnknownKeys } from '../unknown-keys';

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
  'reload',
];

/** Keys that only Java has a use for. */
const JAVA_KEYS = [
  'type-aliases-super-type',
  'default-scripting-language-driver',
  'scripting-language-driver',
  'mapper-default-scope',
  'inject-sql-session-on-mapper-scan',
];

/** What takes the place of a key under `mybatis-plus.global-config`. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/logic/i, ' Give @Table a softDelete.'],
  [/id\W?type|key\W?generator/i, ' A key that a row lacks is left to the database.'],
  [/table|schema|column|capital/i, ' Name tables and columns in @Table.'],
  [/strategy/i, ' In a write, undefined leaves a column alone and null writes NULL.'],
];

/** A key below `mybatis` or, where that is not set, below `mybatis-plus`. */
export function mybatisKey(settings: Setting, key: string): Setting {
  const own = settings.at(`mybatis.${key}`);
  if (own.isSet) return own;
  const twin = settings.at(`mybatis-plus.${key}`);
  return twin.isSet ? twin : own;
}

/** The variables for mapper XML, by name. */
export function variableSettings(settings: Setting): Map<string, Setting> {
  const weakestFirst = ['mybatis-plus', 'mybatis'].flatMap((block) => [
    `${block}.configuration.variables`,
    `${block}.configuration-properties`,
  ]);
  return new Map(weakestFirst.flatMap((key) => [...settings.at(key).leaves()]));
}

function checkBlock(block: Setting, ...more: string[]): void {
  const settingKeys = [...Object.keys(SETTINGS), ...SETTINGS_WITHOUT_EFFECT].map(kebabCase);
  warnOfUnknownKeys(block, [...KEYS, ...JAVA_KEYS, ...more]);
  // MYBATIS_CONFIGURATION_PROPERTIES_X also reads as mybatis.configuration.properties.x.
  const doubles = block.at('configuration-properties').isSet ? ['properties'] : [];
  warnOfUnknownKeys(block.at('configuration'), [...settingKeys, 'database-id', 'variables', 'rules', ...doubles]);
}

/** An environment variable does not tell a dot from a dash. */
const foldPath = (key: string): string => foldKey(key.replaceAll('.', ''));

/** Warns of the keys that have no effect. `heeded` has those below `mybatis-plus` that the caller reads itself. */
export function checkMybatisKeys(settings: Setting, heeded: readonly string[]): void {
  const plus = settings.at('mybatis-plus');
  if (!plus.isSet) return checkBlock(settings.at('mybatis'));
  // MYBATIS_PLUS_X also reads as mybatis.plus.x.
  checkBlock(settings.at('mybatis'), 'plus');
  checkBlock(plus, 'global-config');
  const heededKeys = heeded.map(foldPath);
  for (const [key, { place }] of plus.at('global-config').leaves()) {
    if (heededKeys.includes(foldPath(`global-config.${key}`))) continue;
    log.log('warn', `${place} has no effect.${REMEDIES.find(([pattern]) => pattern.test(key))?.[1] ?? ''}`);
  }
  const hasSay = ['configuration.map-underscore-to-camel-case', 'config-location'].some(
    (key) => mybatisKey(settings, key).isSet,
  );
  if (hasSay) return;
  const remedy = 'Set mybatis.configuration.map-underscore-to-camel-case to true or false.';
  log.log(
    'warn',
    `${plus.place}: MyBatis-Plus fills createdAt from created_at by default, and beanbatis does not. ${remedy}`,
  );
}
