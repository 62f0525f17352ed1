import { describeVersion } from '../../autoconfig/migrations/run-migrations';
import { refuse } from '../../database/migrations/migration-error';
import type { Migrator } from '../../database/migrations/migrator';
import { currentVersion } from '../../database/migrations/states';
import { counted, type Output } from '../command';
import { infoRows, printInfo } from './print-info';

/** One that finds something wrong throws it, which gives the status 1. */
export type Action = (migrator: Migrator, out: Output, json: boolean) => Promise<void>;

export const migrate: Action = async (migrator, out) => {
  const { applied, version } = await migrator.migrate(({ file }) => out.line(`Applying ${file}`));
  const outcome = applied.length > 0 ? `Applied ${counted(applied.length, 'migration')}.` : 'Nothing to apply.';
  out.line(`${outcome} ${describeVersion(version)}`);
};

export const ACTIONS: Readonly<Record<string, Action>> = {
  async info(migrator, out, json) {
    const standings = await migrator.info();
    const version = currentVersion(standings);
    const migrations = infoRows(standings);
    if (json) return out.line(JSON.stringify({ version: version ?? null, migrations }, undefined, 2));
    printInfo(migrations, out);
    out.line(describeVersion(version));
  },

  async validate(migrator, out) {
    refuse(await migrator.validate());
    out.line(out.style('green', 'The database matches the migrations.'));
  },

  async repair(migrator, out) {
    const done = await migrator.repair();
    for (const line of done) out.line(line);
    out.line(done.length > 0 ? 'Repaired the history.' : 'The history needs no repair.');
  },

  async baseline(migrator, out) {
    const { version, isNew } = await migrator.baseline();
    out.line(`The history ${isNew ? 'now' : 'already'} starts at version ${version}. Only later migrations will run.`);
  },
};
