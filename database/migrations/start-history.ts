// The first step on a database that has no history.
import { quoteName } from '../sql/quote-name';
import { CATALOGUES } from './catalogue';
import { draftOf, type Entry } from './history';
import { leaseTableOf } from './locks/galera-lease';
import { log } from './log';
import { MigrationError, missingSchemaError } from './migration-error';
import type { MigrationOptions } from './options';
import type { Place } from './sessions';
import type { Sql } from './sql';

const note = (type: string, version: string | undefined, description: string, script: string): Entry => ({
  type,
  version,
  description,
  script,
  checksum: undefined,
  success: true,
});

export function baselineEntry({ baselineVersion, baselineDescription }: MigrationOptions): Entry {
  return note('BASELINE', baselineVersion, baselineDescription, baselineDescription);
}

const schemasOf = ({ schema }: Place, { schemas }: MigrationOptions): string[] => [...new Set([schema, ...schemas])];

/** Creates the schemas that are missing. Gives the row by which Flyway knows that they are its own, if there were any. */
export async function createSchemas(sql: Sql, place: Place, options: MigrationOptions): Promise<Entry | undefined> {
  const created: string[] = [];
  for (const schema of schemasOf(place, options)) {
    if (!options.createSchemas && schema !== place.schema) continue;
    if (await sql.finds(CATALOGUES[place.dialect].schema, schema)) continue;
    if (!options.createSchemas) throw missingSchemaError(schema);
    const name = quoteName(schema, place.dialect);
    await sql.run(`CREATE SCHEMA ${name}`);
    created.push(name);
  }
  return created.length > 0 ? note('SCHEMA', undefined, '<< Flyway Schema Creation >>', created.join(',')) : undefined;
}

async function contentsOf(sql: Sql, place: Place, options: MigrationOptions): Promise<string[]> {
  const ours = [leaseTableOf(options.table), draftOf(options.table)];
  const names: string[] = [];
  for (const schema of schemasOf(place, options)) {
    const values = place.dialect === 'mysql' ? [schema, schema] : [schema];
    for (const [name] of await sql.rows(CATALOGUES[place.dialect].contents, ...values)) names.push(String(name));
  }
  return names.filter((name) => !ours.includes(name)).sort();
}

/** An empty schema needs none. For one that has tables, only the user knows which version they are. */
export async function needsBaseline(sql: Sql, place: Place, options: MigrationOptions): Promise<boolean> {
  const contents = await contentsOf(sql, place, options);
  if (contents.length === 0) return false;
  if (options.baselineOnMigrate) {
    log.log('info', `The schema is not empty, and is taken to be at version ${options.baselineVersion}.`);
    return true;
  }
  const some = contents.slice(0, 3).join(', ') + (contents.length > 3 ? ', …' : '');
  throw new MigrationError(
    `The schema ${place.schema} is not empty (${some}), but has no history table ${options.table}. ` +
      'Set spring.flyway.baseline-version to the version that it is at, and then either run ' +
      '`beanbatis migrate baseline` or set spring.flyway.baseline-on-migrate to true.',
  );
}
