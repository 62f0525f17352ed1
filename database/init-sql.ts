// Runs pool.initSql on a new connection, and sees to it that the driver can still work with the session.
import { ConfigurationError, messageOf } from '../support';
import type { Dialect } from './dialect';
import { askSyntax, type Connection, promised } from './driver';
import { log } from './log';
import { plainQuery, type Query, type QueryResult } from './query';
import { splitStatements } from './sql/split-statements';

const ID = 'pool.initSql';

interface Reliance {
  readonly setting: string;
  /** An expression for as much of the setting as the driver relies on. */
  readonly read?: string;
  /** Set where the change is left as it is. Any other is undone. */
  readonly advice?: string;
}

const NAME_THE_ZONE = "Dates are still converted in the url's zone, so name it there, with timezone=…";
const RELIED_ON: Record<Dialect['name'], readonly Reliance[]> = {
  mysql: [
    { setting: 'character_set_client' },
    { setting: 'character_set_connection' },
    { setting: 'character_set_results' },
    { setting: 'time_zone', read: 'TIMESTAMPDIFF(MINUTE, UTC_TIMESTAMP(), NOW())', advice: NAME_THE_ZONE },
  ],
  postgresql: [
    { setting: 'client_encoding' },
    { setting: 'bytea_output' },
    { setting: 'datestyle', read: "pg_catalog.split_part(pg_catalog.current_setting('datestyle'), ',', 1)" },
    { setting: 'timezone', read: 'extract(timezone from pg_catalog.now())', advice: NAME_THE_ZONE },
  ],
  sqlite: [],
};

function execute(connection: Connection, query: Query): Promise<QueryResult> {
  return promised((done) => connection.execute(query, done));
}

/** The statements that each new connection of one pool runs. */
export class InitSql {
  readonly #texts: readonly string[];
  readonly #dialect: Dialect['name'];
  readonly #warnedOf = new Set<string>();

  constructor(texts: readonly string[], dialect: Dialect['name']) {
    this.#texts = texts;
    this.#dialect = dialect;
  }

  /** `check` may refuse a statement before it is sent. */
  async run(connection: Connection, check?: (statement: Query) => void): Promise<void> {
    if (this.#texts.length === 0) return;
    const before = await this.#readSettings(connection);
    for (const text of this.#texts) await this.#runText(connection, text, check);
    if (connection.state !== 'idle') {
      throw new ConfigurationError(`${ID} left a transaction open. End it with COMMIT, and leave autocommit on.`);
    }
    const after = await this.#readSettings(connection);
    for (const [index, { setting, advice }] of RELIED_ON[this.#dialect].entries()) {
      if (after[index] === before[index]) continue;
      if (!advice) await execute(connection, plainQuery(ID, `SET ${setting} = '${before[index]}'`));
      this.#warn(setting, advice ?? `beanbatis needs ${before[index]} there, and has set it back.`);
    }
  }

  async #runText(connection: Connection, text: string, check?: (statement: Query) => void): Promise<void> {
    let syntax = await askSyntax(connection, this.#dialect);
    for (const { start, end } of splitStatements(text, () => syntax)) {
      const statement = plainQuery(ID, text.slice(start, end));
      check?.(statement);
      await execute(connection, statement).catch((cause: unknown) => {
        throw connection.state === 'lost' ? cause : new ConfigurationError(messageOf(cause), { cause });
      });
      // It may have changed how the rest is read.
      if (end < text.length) syntax = await askSyntax(connection, this.#dialect);
    }
  }

  async #readSettings(connection: Connection): Promise<string[]> {
    const whole = (name: string): string =>
      this.#dialect === 'mysql' ? `@@${name}` : `pg_catalog.current_setting('${name}')`;
    const columns = RELIED_ON[this.#dialect].map(({ setting, read }) => read ?? whole(setting));
    if (columns.length === 0) return [];
    const { resultSets } = await execute(connection, plainQuery(ID, `SELECT ${columns.join(', ')} LIMIT 1`));
    return (resultSets[0]?.rows[0] ?? []).map(String);
  }

  #warn(setting: string, advice: string): void {
    if (this.#warnedOf.has(setting)) return;
    this.#warnedOf.add(setting);
    log.log('warn', `${ID} changes ${setting}. ${advice}`);
  }
}
