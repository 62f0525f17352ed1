import { ConfigurationError } from '../../support';
import type { Dialect } from '../dialect';
import type { StatementText } from '../errors';
import { endsTransaction } from '../sql/statement-kind';
import { keyword, type Token, tokensOf, unquoted } from '../sql/tokens';
import type { PostgresLink, Reply, Wire } from './postgres-link';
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
const SET_CONFIG = /^select (?:pg_catalog \. )?set_config \( '([\w.]+)' , .* , false \)/;
const SPELLINGS = new Map([
  ['time zone', 'timezone'],
  ['xml option', 'xmloption'],
  ['schema', 'search_path'],
  ['authorization', 'session_authorization'],
]);
/** Words that name no setting, settings that poolers keep themselves, and those that are read before a transaction. */
const NOT_HELD =
  /^(?:local|constraints|characteristics|names|seed|client_encoding|application_name|(?:default_)?transaction(?:_.*)?)$/;

function wordsOf(tokens: readonly Token[]): string {
  return tokens.map((token) => (token.kind === 'name' ? unquoted(token).toLowerCase() : keyword(token))).join(' ');
}

/** The setting that a statement changes for the rest of the session, if we can hold it. */
function settingChangedBy(words: string): string | undefined {
  const written = (SET.exec(words) ?? SET_CONFIG.exec(words))?.[1]?.toLowerCase();
  if (written === undefined || NOT_HELD.test(written)) return undefined;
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

  /** Sends a statement of the user's. */
  send(statement: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    const link = this.#link;
    const { sql } = statement;
    const { syntax } = this.#dialect;
    if (PLAIN_DML.test(sql)) return link.send(statement, write);
    if (endsTransaction(sql, syntax)) return this.#controlTransaction(statement, write);
    const words = wordsOf(tokensOf(sql, syntax, 40));
    if (RESETS_ALL.test(words)) return this.#resetAll(statement, write);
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
      const value = (await link.command(`SHOW ${identifier(name)}`, statement)).rows[0]?.[0] ?? '';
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

/** The URL's `options`, which a pooler may have dropped. Fails for one that cannot be made to hold. */
export async function optionsToHold(link: PostgresLink, options: string): Promise<Settings> {
  const subject = { id: 'Setting the options', sql: options };
  const settings = new Map(settingsInOptions(options));
  for (const [name, value] of settings) {
    const setting = new Map([[name, value]]);
    const { rows } = await link.command(setConfigSql(setting, 'true'), subject);
    if (!name.startsWith('default_transaction_')) continue;
    settings.delete(name);
    if ((await link.command(`SHOW ${identifier(name)}`, subject)).rows[0]?.[0] === rows[0]?.[0]) continue;
    throw new ConfigurationError(
      `The pooler does not pass on ${name} from options. Set it on the server: ALTER ROLE … SET ${name} = '${value}'.`,
    );
  }
  return settings;
}
