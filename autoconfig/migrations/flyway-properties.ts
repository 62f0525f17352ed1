import type { Setting } from '../../container/environment/setting';
import { NUMBER, type TextFormat } from '../../container/environment/text-formats';
import type { MigrationOptions, Naming, PlaceholderOptions } from '../../database/migrations/options';
import { parseVersion } from '../../database/migrations/version';

const VERSION: TextFormat<string> = { expected: 'a version such as 1 or 2.10', parse: parseVersion };

const TARGET: TextFormat<string> = {
  expected: 'a version, latest, current or next',
  parse: (text) => (/^(?:latest|current|next)$/i.test(text) ? text.toLowerCase() : parseVersion(text)),
};

const PATTERN: TextFormat<string> = {
  expected: 'versioned, repeatable or *, then a colon, and then missing, pending, ignored, future or *',
  parse: (text) => /^(?:versioned|repeatable|\*):(?:missing|pending|ignored|future|\*)$/.exec(text.toLowerCase())?.[0],
};

function readNaming(flyway: Setting): Naming {
  const suffixes = flyway.at('sql-migration-suffixes').strings();
  return {
    versionedPrefix: flyway.at('sql-migration-prefix').text() ?? 'V',
    repeatablePrefix: flyway.at('repeatable-sql-migration-prefix').string() ?? 'R',
    separator: flyway.at('sql-migration-separator').string() ?? '__',
    suffixes: suffixes.length > 0 ? suffixes : ['.sql'],
    isStrict: flyway.at('validate-migration-naming').boolean() ?? false,
  };
}

function readPlaceholders(flyway: Setting): PlaceholderOptions {
  const values = [...flyway.at('placeholders').leaves()].map(([name, value]) => [name, value.text() ?? ''] as const);
  return {
    values: new Map(values),
    prefix: flyway.at('placeholder-prefix').string() ?? '${',
    suffix: flyway.at('placeholder-suffix').string() ?? '}',
    separator: flyway.at('placeholder-separator').string() ?? ':',
  };
}

/** Reads the keys of `spring.flyway` that say how migrations run. */
export function readMigrationOptions(flyway: Setting): MigrationOptions {
  const patterns = flyway.at('ignore-migration-patterns');
  const initSqls = flyway.at('init-sqls');
  const lockSeconds = flyway.at('lock-retry-count').as(NUMBER) ?? -1;
  return {
    naming: readNaming(flyway),
    placeholders: readPlaceholders(flyway),
    placeholderReplacement: flyway.at('placeholder-replacement').boolean() ?? true,
    encoding: flyway.at('encoding').string(),
    executeInTransaction: flyway.at('execute-in-transaction').boolean() === false ? false : undefined,
    mixed: flyway.at('mixed').boolean(),
    table: flyway.at('table').string() ?? 'flyway_schema_history',
    schemas: flyway.at('schemas').strings(),
    defaultSchema: flyway.at('default-schema').string(),
    createSchemas: flyway.at('create-schemas').boolean() ?? true,
    baselineOnMigrate: flyway.at('baseline-on-migrate').boolean() ?? false,
    baselineVersion: flyway.at('baseline-version').as(VERSION) ?? '1',
    baselineDescription: flyway.at('baseline-description').string() ?? '<< Flyway Baseline >>',
    outOfOrder: flyway.at('out-of-order').boolean() ?? false,
    validateOnMigrate: flyway.at('validate-on-migrate').boolean() ?? true,
    // While a new release rolls out, instances of the old one still start.
    ignorePatterns: patterns.isSet ? patterns.items().flatMap((item) => item.as(PATTERN) ?? []) : ['*:future'],
    target: flyway.at('target').as(TARGET) ?? 'latest',
    installedBy: flyway.at('installed-by').string(),
    // A comma in a lone statement divides nothing.
    initSqls: initSqls.isList ? initSqls.strings() : [initSqls.string() ?? []].flat(),
    lockWaitMs: lockSeconds < 0 ? Infinity : lockSeconds * 1000,
  };
}
