import { ConfigurationError } from '../../support';
import type { Dialect } from '../dialect';
import type { StatementText } from '../errors';
import { log } from '../log';
import { endsTransaction } from '../sql/statement-kind';
import { keyword, type Token, tokensOf, unquoted } from '../sql/tokens';
import { sqlStateOf } from './postgres-errors';
import type { Reply, Wire } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import { identifier, resetSql, setConfigSql, setLocalSql, type Settings, settingsInOptions } from './postgres-settings';

const PLAIN_DML = /^\s*(?:select\s(?!\s*(?:pg_catalog\.)?set_config\b)|(?:insert|update|delete|with)\s)/i;
const RESETS_ALL = /^(?:reset|discard) all\b/;
/** These commit by themselves, or refuse to share a transaction. */
const STANDS_ALONE = [
  /^(?:call|do|vacuum|analy[sz]e|cluster|reindex|alter system)\b/,
  /^(?:create|alter|drop) (?:database|tablespace|subscription)\b/,
  /^(?:create|alter|drop)\b.* concurrently\b/,
];
const SET = /^(?:re)?set (?:session )?(time zone|xml option|(?:\w+ \. )*\w+)/;
const SET_CONFIG = /^select (?:pg_catalog \. )?set_config \( '([\w.]+)' , (?:'[^']*'|[^,'])* , false \)/;
const SPELLINGS = new Map([
  ['time zone', 'timezone'],
  ['xml option', 'xmloption'],
  ['schema', 'search_path'],
  ['authorization', 'session_authorization'],
]);
/** Words that name no setting, and settings that poolers keep themselves. */
const NOT_HELD = /^(?:local|constraints|characteristics|transaction|names|seed|client_encoding|application_name)$/;
/** A transaction reads these before any statement of ours can run. */
const TRANSACTION_MODE = /^(?:default_)?transaction_(?:isolation|read_only|deferrable)$/;
const UNKNOWN_SETTING = '42704';

function wordsOf(tokens: readonly Token[]): string {
  return tokens.map((token) => (token.kind === 'name' ? unquoted(token).toLowerCase() : keyword(token))).join(' ');
}

async function show(link: PostgresLink, name: string): Promise<string> {
  return (await link.command(`SHOW ${identifier(name)}`)).rows[0]?.[0] ?? '';
}

/** The setting that a statement changes for the rest of the session, if we can hold it. */
function settingChangedBy(words: string): string | undefined {
  const written = (SET.exec(words) ?? SET_CONFIG.exec(words))?.[1]?.toLowerCase();
  if (written === undefined || NOT_HELD.test(written) || TRANSACTION_MODE.test(written)) return undefined;
  return SPELLINGS.get(written) ?? written.replaceAll(' ', '');
}

/**
 * The settings of a connection that goes through a pooler. No pooler tells a client its mode, and in transaction mode
 * each transaction may get another session, which strangers use before and after. So the settings are kept here, set
 * at the start of each transaction, and never left in the session. That is right in session mode as well.
 */
export class HeldSettings {
  readonly #link: PostgresLink;
  readonly #dialect: Dialect;
  readonly #initial: Settings;
  /** What the open transaction has set. It counts only if that commits. */
  readonly #pending = new Map<string, string>();
  #settings: Settings = new Map();
  #setLocal = '';

  constructor(link: PostgresLink, dialect: Dialect, settings: Settings) {
    this.#link = link;
    this.#dialect = dialect;
    this.#initial = settings;
    this.#hold(settings);
    link.onTransactionEnd = (hasCommitted) => {
      if (hasCommitted && this.#pending.size > 0) this.#hold(new Map([...this.#settings, ...this.#pending]));
      this.#pending.clear();
    };
  }

  begin(sql: string, subject: StatementText): Promise<Reply> {
    return this.#link.command(`${sql}; ${this.#setLocal}`, subject);
  }

  command(sql: string): Promise<Reply> {
    const reply = this.#link.command(sql);
    return sql.startsWith('ROLLBACK TO') ? this.#afterPartialRollback(reply) : reply;
  }

  /** Sends a statement of the user's. */
  send(statement: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    const link = this.#link;
    const { sql } = statement;
    const { syntax } = this.#dialect;
    if (PLAIN_DML.test(sql)) return link.send(statement, write);
    if (endsTransaction(sql, syntax)) return this.#controlTransaction(statement, write);
    const words = wordsOf(tokensOf(sql, syntax, 40));
    if (RESETS_ALL.test(words)) return this.#resetAll(statement, write);
    if (words.startsWith('rollback ')) return this.#afterPartialRollback(link.send(statement, write));
    const name = settingChangedBy(words);
    if (name !== undefined) return this.#set(name, statement, write);
    if (link.state !== 'idle' || !STANDS_ALONE.some((kind) => kind.test(words))) return link.send(statement, write);
    // A pooler keeps the session for as long as answers are due, so all of this reaches the same one.
    const before = ['BEGIN', setConfigSql(this.#settings, 'false'), 'COMMIT'];
    return link.send(statement, write, { before, after: resetSql(this.#settings) });
  }

  #hold(settings: Settings): void {
    this.#settings = settings;
    this.#setLocal = setLocalSql(settings);
    this.#link.outsideTransaction = { before: [setConfigSql(settings, 'true')] };
  }

  async #controlTransaction(statement: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    const reply = await this.#link.send(statement, write, { before: [] });
    if (this.#link.state === 'open') await this.#link.command(this.#setLocal, statement);
    return reply;
  }

  /** A rollback to a savepoint may have undone some of what the transaction has set. */
  async #afterPartialRollback(rollback: Promise<Reply>): Promise<Reply> {
    const reply = await rollback;
    for (const name of this.#pending.keys()) this.#pending.set(name, await show(this.#link, name));
    return reply;
  }

  #resetAll(statement: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    this.#pending.clear();
    this.#hold(this.#initial);
    return this.#controlTransaction(statement, write);
  }

  /** Lets the statement change the session, and then takes the new value out of it, all within a transaction. */
  async #set(name: string, statement: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    const link = this.#link;
    const ownsTransaction = link.state === 'idle';
    if (ownsTransaction) await this.begin('BEGIN', statement);
    try {
      const reply = await link.send(statement, write);
      const value = await show(link, name);
      const changed = new Map([[name, value]]);
      await link.command(`${resetSql(changed)}; ${setLocalSql(changed)}`, statement);
      this.#pending.set(name, value);
      return reply;
    } finally {
      // After a failure, this rolls back.
      if (ownsTransaction) await link.command('COMMIT', statement);
    }
  }
}

/** The value as the server would show it. Nothing if it has no such setting, which may then be the pooler's own. */
async function tryOption(link: PostgresLink, name: string, value: string): Promise<string | undefined> {
  const sql = setConfigSql(new Map([[name, value]]), 'true');
  try {
    return (await link.command(sql, { id: `Setting ${name} from options`, sql })).rows[0]?.[0] ?? '';
  } catch (error) {
    if (sqlStateOf(error) !== UNKNOWN_SETTING) throw error;
    log.log('warn', `The server has no setting ${name}, so in options it has no effect, unless the pooler reads it.`);
    return undefined;
  }
}

/** The URL's `options`, which a pooler may have dropped. Fails for one that cannot be made to hold. */
export async function optionsToHold(link: PostgresLink, options: string): Promise<Settings> {
  const settings = new Map<string, string>();
  for (const [name, value] of settingsInOptions(options)) {
    const wanted = await tryOption(link, name, value);
    if (wanted === undefined) continue;
    if (!TRANSACTION_MODE.test(name)) {
      settings.set(name, value);
    } else if ((await show(link, name)) !== wanted) {
      const remedy = `Set it on the server: ALTER ROLE … SET ${name} = '${value}'.`;
      throw new ConfigurationError(`The pooler does not pass on ${name} from options. ${remedy}`);
    }
  }
  return settings;
}
