import type { Dialect } from '../dialect';
import type { StatementText } from '../errors';
import { log } from '../log';
import type { Query } from '../query';
import { endsTransaction } from '../sql/statement-kind';
import { keyword, type Token, tokensOf, unquoted } from '../sql/tokens';
import type { Reply } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import { setConfigCalls } from './postgres-set-config';
import { identifier, literal, resetSql, setConfigSql, setLocalSql, type Settings } from './postgres-settings';
import type { Write } from './postgres-wire';

const PLAIN_DML = /^\s*(?:select|insert|update|delete|with)\s/i;
const SET_CONFIG = /set_config/i;
const RESETS_ALL = /^(?:reset|discard) all\b/;
/** These commit by themselves, or refuse to share a transaction. */
const STANDS_ALONE = [
  /^(?:call|do|vacuum|analy[sz]e|cluster|reindex|alter system)\b/,
  /^(?:create|alter|drop) (?:database|tablespace|subscription)\b/,
  /^(?:create|alter|drop)\b.* concurrently\b/,
];
const SET = /^(?:re)?set (?:session )?(time zone|xml option|(?:\w+ \. )*\w+)/;
const SPELLINGS = new Map([
  ['time zone', 'timezone'],
  ['xml option', 'xmloption'],
  ['schema', 'search_path'],
  ['authorization', 'session_authorization'],
]);
/** Words that name no setting, and settings that poolers keep themselves. */
const NOT_HELD = /^(?:local|constraints|characteristics|transaction|names|seed|client_encoding|application_name)$/;
/** A transaction reads these before any statement of ours can run. */
export const TRANSACTION_MODE = /^(?:default_)?transaction_(?:isolation|read_only|deferrable)$/;
const COMPUTED_CALL =
  'calls set_config with a computed name or is_local. Behind a pooler in transaction mode, what it sets for the ' +
  'session is left to other clients. Pass true as is_local, or give both as literals or parameters.';

export function wordsOf(tokens: readonly Token[]): string {
  return tokens.map((token) => (token.kind === 'name' ? unquoted(token).toLowerCase() : keyword(token))).join(' ');
}

export function mayCallSetConfig({ sql }: Query): boolean {
  return SET_CONFIG.test(sql);
}

export async function show(link: PostgresLink, name: string): Promise<string> {
  return (await link.command(`SHOW ${identifier(name)}`)).rows[0]?.[0] ?? '';
}

/** Unlike `show`, this takes a snapshot, and a setting that was never made is no error. */
async function currentSetting(link: PostgresLink, name: string): Promise<string | undefined> {
  return (await link.command(`SELECT pg_catalog.current_setting(${literal(name)}, true)`)).rows[0]?.[0] ?? undefined;
}

export function canHold(name: string): boolean {
  return !NOT_HELD.test(name) && !TRANSACTION_MODE.test(name);
}

/** The setting that a `SET` or `RESET` changes for the rest of the session, if we can hold it. */
export function settingChangedBy(words: string): string | undefined {
  const written = SET.exec(words)?.[1]?.toLowerCase();
  if (written === undefined || !canHold(written)) return undefined;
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
  readonly #warnedOf = new Set<string>();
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
  send(statement: Query, write: Write): Promise<Reply> {
    const link = this.#link;
    const { sql } = statement;
    const { syntax } = this.#dialect;
    const configured = mayCallSetConfig(statement) ? this.#configuredBy(statement) : undefined;
    if (configured?.length) return this.#set(configured, currentSetting, statement, write);
    if (PLAIN_DML.test(sql)) return link.send(statement, write);
    if (endsTransaction(sql, syntax)) return this.#controlTransaction(statement, write);
    const words = wordsOf(tokensOf(sql, syntax, 40));
    if (RESETS_ALL.test(words)) return this.#resetAll(statement, write);
    if (words.startsWith('rollback ')) return this.#afterPartialRollback(link.send(statement, write));
    const name = settingChangedBy(words);
    if (name !== undefined) return this.#set([name], show, statement, write);
    if (link.state !== 'idle' || !STANDS_ALONE.some((kind) => kind.test(words))) return link.send(statement, write);
    // A pooler keeps the session for as long as answers are due, so all of this reaches the same one.
    const before = ['BEGIN', setConfigSql(this.#settings, 'false'), 'COMMIT'];
    return link.send(statement, write, { before, after: resetSql(this.#settings) });
  }

  #configuredBy(statement: Query): string[] {
    const { names, hasComputed } = setConfigCalls(statement, this.#dialect.syntax);
    if (hasComputed && !this.#warnedOf.has(statement.id)) {
      this.#warnedOf.add(statement.id);
      log.log('warn', `${statement.id} ${COMPUTED_CALL}`);
    }
    return names.filter(canHold);
  }

  #hold(settings: Settings): void {
    this.#settings = settings;
    this.#setLocal = setLocalSql(settings);
    this.#link.outsideTransaction = { before: [setConfigSql(settings, 'true')] };
  }

  async #controlTransaction(statement: StatementText, write: Write): Promise<Reply> {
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

  #resetAll(statement: StatementText, write: Write): Promise<Reply> {
    this.#pending.clear();
    this.#hold(this.#initial);
    return this.#controlTransaction(statement, write);
  }

  /** Lets the statement change the session, and then takes the new values out of it, all within a transaction. */
  async #set(
    names: readonly string[],
    read: typeof currentSetting,
    statement: StatementText,
    write: Write,
  ): Promise<Reply> {
    const link = this.#link;
    const ownsTransaction = link.state === 'idle';
    if (ownsTransaction) await this.begin('BEGIN', statement);
    try {
      const reply = await link.send(statement, write);
      const changed = new Map<string, string>();
      for (const name of names) {
        const value = await read(link, name);
        if (value !== undefined) changed.set(name, value);
      }
      await link.command(`${resetSql(changed)}; ${setLocalSql(changed)}`, statement);
      for (const [name, value] of changed) this.#pending.set(name, value);
      return reply;
    } finally {
      // After a failure, this rolls back.
      if (ownsTransaction) await link.command('COMMIT', statement);
    }
  }
}
