import type { Setting } from '../../container/environment/setting';
import { warnOfUnknownKeys, warnOfUnsupportedKeys } from '../unknown-keys';

const words = (text: string): string[] => text.trim().split(/\s+/);

const SUPPORTED = words(`
  enabled locations fail-on-missing-locations encoding table schemas default-schema create-schemas url user password
  baseline-on-migrate baseline-version baseline-description out-of-order validate-on-migrate ignore-migration-patterns
  target mixed execute-in-transaction installed-by init-sqls lock-retry-count placeholders placeholder-replacement
  placeholder-prefix placeholder-suffix placeholder-separator sql-migration-prefix repeatable-sql-migration-prefix
  sql-migration-separator sql-migration-suffixes validate-migration-naming`);

const USE_PATTERNS = 'Use ignore-migration-patterns.';
const NO_CLEAN = 'Nothing here ever drops a schema.';
const NO_RETRIES = 'Start-up fails if the database cannot be reached.';

/** Without these, the database ends up the same. */
const WITHOUT_EFFECT = {
  'check-location': 'It is now fail-on-missing-locations.',
  'clean-disabled': NO_CLEAN,
  'clean-on-validation-error': NO_CLEAN,
  'connect-retries': NO_RETRIES,
  'connect-retries-interval': NO_RETRIES,
  'detect-encoding': 'A byte-order mark is heeded. For other files, set encoding.',
  'driver-class-name': 'The URL chooses the driver.',
  'jdbc-properties': 'Put them in the URL.',
  'ignore-missing-migrations': USE_PATTERNS,
  'ignore-ignored-migrations': USE_PATTERNS,
  'ignore-pending-migrations': USE_PATTERNS,
  'ignore-future-migrations': USE_PATTERNS,
  'callback-locations': 'Callbacks are not supported.',
  postgresql: 'The lock suits CREATE INDEX CONCURRENTLY as it is.',
  tablespace: "The history is made in the database's default one.",
};

/** To go on without these would run what the user has asked not to run, or not in that way. */
const REFUSED = {
  group: 'Each migration commits by itself.',
  'skip-executing-migrations': 'Use `beanbatis migrate baseline`.',
  'cherry-pick': 'Use target.',
  'dry-run-output': 'Use `beanbatis migrate info`.',
  'error-overrides': 'Every error stops a migration.',
};

export function checkFlywayKeys(flyway: Setting): void {
  warnOfUnknownKeys(flyway, [...SUPPORTED, ...Object.keys(WITHOUT_EFFECT), ...Object.keys(REFUSED)]);
  warnOfUnsupportedKeys(flyway, WITHOUT_EFFECT);
  for (const [key, advice] of Object.entries(REFUSED)) {
    const setting = flyway.at(key);
    if (setting.isSet && setting.text() !== 'false') throw setting.error(`is not supported. Remove it. ${advice}`);
  }
}
