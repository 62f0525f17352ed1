import { quoteName } from '../sql/quote-name';
import { CATALOGUES } from './catalogue';
import type { Identity } from './file-names';
import { MigrationError } from './migration-error';
import type { MigrationOptions } from './options';
import type { Sessions } from './sessions';
import type { Sql } from './sql';
import { parseVersion } from './version';

/** What a row of the history says has happened. */
export interface Entry extends Identity {
  /** `SQL` for a file. Java's own migrations have other types. */
  readonly type: string;
  readonly script: string;
  readonly checksum: number | undefined;
  readonly success: boolean;
}

export interface HistoryRow extends Entry {
  readonly rank: number;
  readonly installedOn: string;
}

/**
 * The rank of a migration that has begun and cannot be rolled back. It stands there as failed until it ends, so that is
 * what a killed process leaves. Flyway validates before it takes the lock, so a failed row that it can see would stop
 * each Java instance that starts during a healthy migration. It reads no rank below 0.
 */
export const UNFINISHED = -1;

const MAX_SCRIPT = 1000;
const COLUMNS = 'installed_rank, version, description, type, script, checksum, success';
const INSTALLED_ON = {
  mysql: 'TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP',
  postgresql: 'TIMESTAMP NOT NULL DEFAULT now()',
  sqlite: "TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f', 'now'))",
};

export function nextRank(rows: readonly HistoryRow[]): number {
  return Math.max(rows.at(-1)?.rank ?? 0, 0) + 1;
}

/** Flyway's table of what has run. */
export class History {
  /** Quoted and qualified. */
  readonly table: string;
  readonly #sessions: Sessions;
  readonly #name: string;
  readonly #installedBy: string;

  constructor(sessions: Sessions, { table, installedBy }: MigrationOptions) {
    this.table = sessions.qualified(table);
    this.#sessions = sessions;
    this.#name = table;
    this.#installedBy = installedBy ?? sessions.place.user;
  }

  /** The rows in their order, or undefined when there is no such table. */
  async read(sql: Sql): Promise<HistoryRow[] | undefined> {
    const { dialect, schema } = this.#sessions.place;
    if (!(await sql.finds(CATALOGUES[dialect].table, schema, this.#name))) return undefined;
    const select = `SELECT ${COLUMNS}, CAST(installed_on AS CHAR(19)) FROM ${this.table} ORDER BY installed_rank`;
    return (await sql.rows(select)).map(([rank, version, description, type, script, checksum, success, time]) => ({
      rank: Number(rank),
      version: typeof version === 'string' ? this.#versionIn(version) : undefined,
      description: String(description),
      type: String(type),
      script: String(script),
      checksum: checksum === null ? undefined : Number(checksum),
      success: Number(success) === 1,
      installedOn: String(time).slice(0, 19),
    }));
  }

  /** Makes the table with its first rows, all or nothing: an empty one would have the next start-up run everything. */
  async create(sql: Sql, entries: ReadonlyMap<number, Entry>): Promise<void> {
    if (sql.dialect.name !== 'mysql') return sql.inTransaction(() => this.#fill(sql, this.table, entries));
    const draft = this.#sessions.qualified(draftOf(this.#name));
    await sql.run(`DROP TABLE IF EXISTS ${draft}`);
    await this.#fill(sql, draft, entries);
    await sql.run(`RENAME TABLE ${draft} TO ${this.table}`);
  }

  async add(sql: Sql, rank: number, entry: Entry, durationMs = 0, table = this.table): Promise<void> {
    const { version = null, description, type, script, checksum = null, success } = entry;
    await sql.run(
      `INSERT INTO ${table} (${COLUMNS}, installed_by, execution_time) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[rank, version, description, type, script.slice(0, MAX_SCRIPT), checksum, success],
      ...[this.#installedBy, durationMs],
    );
  }

  /** Gives the unfinished migration its place in the history. Resolves to whether its row was still there. */
  async finish(sql: Sql, { checksum }: Entry, rank: number, success: boolean, durationMs = 0): Promise<boolean> {
    const update = `UPDATE ${this.table} SET installed_rank = ?, success = ?, execution_time = ?`;
    const where = 'WHERE installed_rank = ? AND checksum = ?';
    return (await sql.run(`${update} ${where}`, rank, success, durationMs, UNFINISHED, checksum)) > 0;
  }

  async realign(
    sql: Sql,
    { rank }: HistoryRow,
    { description, checksum }: Pick<Entry, 'description' | 'checksum'>,
  ): Promise<void> {
    const update = `UPDATE ${this.table} SET description = ?, checksum = ?, type = 'SQL' WHERE installed_rank = ?`;
    await sql.run(update, description, checksum, rank);
  }

  async remove(sql: Sql, { rank }: HistoryRow): Promise<void> {
    await sql.run(`DELETE FROM ${this.table} WHERE installed_rank = ?`, rank);
  }

  #versionIn(text: string): string {
    const version = parseVersion(text);
    if (version !== undefined) return version;
    throw new MigrationError(
      `${this.table} holds the version "${text}", which is not numbers and dots. Correct that row.`,
    );
  }

  async #fill(sql: Sql, table: string, entries: ReadonlyMap<number, Entry>): Promise<void> {
    const dialect = sql.dialect.name;
    await sql.run(`CREATE TABLE ${table} (
  installed_rank INT NOT NULL,
  version VARCHAR(50),
  description VARCHAR(200) NOT NULL,
  type VARCHAR(20) NOT NULL,
  script VARCHAR(1000) NOT NULL,
  checksum INT,
  installed_by VARCHAR(100) NOT NULL,
  installed_on ${INSTALLED_ON[dialect]},
  execution_time INT NOT NULL,
  success BOOLEAN NOT NULL,
  CONSTRAINT ${quoteName(`${this.#name}_pk`, dialect)} PRIMARY KEY (installed_rank)
)`);
    const indexed = dialect === 'sqlite' ? quoteName(this.#name) : table;
    await sql.run(`CREATE INDEX ${quoteName(`${this.#name}_s_idx`, dialect)} ON ${indexed} (success)`);
    for (const [rank, entry] of entries) await this.add(sql, rank, entry, 0, table);
  }
}

/** The name under which MySQL's history is made. */
export const draftOf = (history: string): string => `${history}_draft`;
