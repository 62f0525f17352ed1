import { askSyntax } from '../driver';
import type { PooledDataSource } from '../pooled-data-source';
import { apply } from './apply';
import { type FoundFile, migrationsAmong } from './file-names';
import { type Entry, History, type HistoryRow, nextRank } from './history';
import { LockBusyError, withLock } from './locks/with-lock';
import { log } from './log';
import { type Migration, readMigration } from './migration';
import { MigrationError, refuse } from './migration-error';
import type { MigrationOptions } from './options';
import { type Plan, planOf } from './plan';
import { hasFailed, isExcused, problemOf } from './problems';
import { repairHistory } from './repair';
import { Sessions } from './sessions';
import type { Sql } from './sql';
import { baselineEntry, createSchemas, needsBaseline } from './start-history';
import { currentVersion, isDue, type Standing, standingsOf } from './states';
import { compareVersions, highestVersion } from './version';

export interface Migrated {
  readonly applied: readonly Migration[];
  /** The version that the schema is now at. */
  readonly version: string | undefined;
}

/** The commands, for one set of files and one database. */
export class Migrator {
  readonly #sessions: Sessions;
  readonly #history: History;
  readonly #migrations: readonly Migration[];
  readonly #options: MigrationOptions;

  private constructor(sessions: Sessions, migrations: readonly Migration[], options: MigrationOptions) {
    this.#sessions = sessions;
    this.#history = new History(sessions, options);
    this.#migrations = migrations;
    this.#options = options;
  }

  static async open(
    source: PooledDataSource,
    found: readonly FoundFile[],
    options: MigrationOptions,
  ): Promise<Migrator> {
    const files = migrationsAmong(found, options.naming);
    const sessions = await Sessions.on(source, options);
    const migrations = files.map((file) => readMigration(file, sessions.place, options));
    return new Migrator(sessions, migrations, options);
  }

  /** `onStart` is told of each migration before it runs. */
  migrate(onStart?: (migration: Migration) => void): Promise<Migrated> {
    const sessions = this.#sessions;
    return withLock(sessions, this.#options, async (confirmLock) => {
      const { rows, standings, plans } = await sessions.use((sql) => this.#prepare(sql));
      for (const [index, plan] of plans.entries()) {
        onStart?.(plan.migration);
        await apply({ sessions, history: this.#history, confirmLock, plan, rank: nextRank(rows) + index });
      }
      const applied = plans.map(({ migration }) => migration);
      return { applied, version: highestVersion([...applied, { version: currentVersion(standings) }]) };
    });
  }

  /** It does not wait for a migration that is running. */
  async info(): Promise<readonly Standing[]> {
    try {
      return await this.#look(0);
    } catch (error) {
      if (!(error instanceof LockBusyError)) throw error;
      return (await this.#standings()).map((each) =>
        each.state === 'interrupted' ? { ...each, state: 'running' } : each,
      );
    }
  }

  /** Gives all that keeps the database from matching the files, pending migrations too. */
  async validate(): Promise<string[]> {
    const standings = await this.#look(this.#options.lockWaitMs);
    return standings.filter((each) => !isExcused(each, this.#options)).flatMap((each) => problemOf(each) ?? []);
  }

  repair(): Promise<string[]> {
    return this.#exclusively(async (sql) => {
      const rows = (await this.#history.read(sql)) ?? [];
      return sql.inTransaction(() => repairHistory(sql, this.#history, rows, this.#migrations, this.#options));
    });
  }

  /** Records that the schema is at the baseline's version. */
  baseline(): Promise<{ version: string; isNew: boolean }> {
    const version = this.#options.baselineVersion;
    return this.#exclusively(async (sql) => {
      const entry = baselineEntry(this.#options);
      const rows = await this.#history.read(sql);
      const first = rows?.find(({ type }) => type !== 'SCHEMA');
      if (first?.type === 'BASELINE' && compareVersions(first.version, version) === 0) return { version, isNew: false };
      if (first) {
        const holds = first.type === 'BASELINE' ? `the baseline ${first.version}` : 'migrations';
        throw new MigrationError(
          `${this.#history.table} already holds ${holds}. To start afresh, drop that table first.`,
        );
      }
      await (rows ? this.#history.add(sql, nextRank(rows), entry) : this.#start(sql, entry));
      return { version, isNew: true };
    });
  }

  #exclusively<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return withLock(this.#sessions, this.#options, () => this.#sessions.use(work));
  }

  async #standings(): Promise<readonly Standing[]> {
    const rows = await this.#sessions.use((sql) => this.#history.read(sql));
    return standingsOf(this.#migrations, rows ?? [], this.#options);
  }

  /** Only the lock tells a migration that is running from one whose process has died. */
  async #look(lockWaitMs: number): Promise<readonly Standing[]> {
    const standings = await this.#standings();
    if (!standings.some(({ state }) => state === 'interrupted')) return standings;
    return withLock(this.#sessions, { ...this.#options, lockWaitMs }, () => this.#standings());
  }

  async #start(sql: Sql, baseline: Entry | undefined): Promise<void> {
    const entries = new Map<number, Entry>();
    const created = await createSchemas(sql, this.#sessions.place, this.#options);
    if (created) entries.set(0, created);
    if (baseline) entries.set(1, baseline);
    await this.#history.create(sql, entries);
  }

  /** Everything that can be found wrong beforehand is, so that a bad last file does not leave the others applied. */
  async #prepare(sql: Sql): Promise<{ rows: HistoryRow[]; standings: readonly Standing[]; plans: Plan[] }> {
    const options = this.#options;
    const { place } = this.#sessions;
    const rows = await this.#history.read(sql);
    if (!rows) {
      await this.#start(sql, (await needsBaseline(sql, place, options)) ? baselineEntry(options) : undefined);
      return this.#prepare(sql);
    }
    const standings = standingsOf(this.#migrations, rows, options);
    const unfinished = standings.find(({ state, wasRerun }) => state === 'interrupted' && !wasRerun)?.row;
    // Its process no longer holds the lock. With a rank, the row keeps Flyway from running it again.
    if (unfinished) await this.#history.finish(sql, unfinished, nextRank(rows), false);
    this.#check(standings.filter((each) => !isDue(each)));

    await createSchemas(sql, place, options);
    const syntax = await askSyntax(sql.connection, place.dialect);
    const plans = standings.filter(isDue).map(({ migration }) => planOf(migration!, syntax, options.mixed));
    refuse(plans.flatMap(({ problems }) => problems));
    return { rows, standings, plans };
  }

  #check(standings: readonly Standing[]): void {
    const stops = (each: Standing): boolean =>
      this.#options.validateOnMigrate ? !isExcused(each, this.#options) : hasFailed(each);
    refuse(standings.filter(stops).flatMap((each) => problemOf(each) ?? []));
    const ignored = standings.filter((each) => each.state === 'ignored' && !isExcused(each, this.#options));
    const newest = standings.findLast(({ state }) => state === 'future');
    for (const each of [...ignored, ...(newest ? [newest] : [])]) log.log('warn', problemOf(each)!);
  }
}
