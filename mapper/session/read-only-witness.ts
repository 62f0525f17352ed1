import { setTimeout as sleep } from 'node:timers/promises';
import type { Dialect } from '../../database/dialect';
import { plainQuery, type Query } from '../../database/query';
import { isRead } from '../../database/sql/statement-kind';
import { split, tokensOf, unquoted } from '../../database/sql/tokens';
import type { ManualTransaction } from '../../database/transaction/manual-transaction';
import { messageOf } from '../../support';
import { log } from '../log';
import type { Statement } from '../statements/statement';

const ID = 'SqlSession.close';
const MAX_TEXTS = 1000;
/** The question waits behind any statement that is still running, which only the rollback would stop. */
const PATIENCE_MS = 2000;

/** Tells whether a session's transaction has only read, so that its rows were committed ones. */
export class ReadOnlyWitness {
  readonly #transaction: ManualTransaction;
  readonly #dialect: Dialect;
  /** The SQL of its selects. Absent once it may have written. */
  #texts: Set<string> | undefined = new Set();

  constructor(transaction: ManualTransaction, dialect: Dialect) {
    this.#transaction = transaction;
    this.#dialect = dialect;
  }

  note({ writes, isCall }: Statement, { sql }: Query): void {
    if (writes || isCall || this.#texts?.add(sql).size === MAX_TEXTS) this.#texts = undefined;
  }

  /** Rolls back, and tells whether that certainly undid nothing. */
  async rollBackUnchanged(): Promise<boolean> {
    const asked = this.#texts?.size;
    const isUnchanged = await Promise.race([this.#hasOnlyRead(), sleep(PATIENCE_MS, false, { ref: false })]);
    await this.#transaction.rollback();
    // A call that nobody awaited may have sent more in the meantime.
    return isUnchanged && this.#texts?.size === asked;
  }

  async #hasOnlyRead(): Promise<boolean> {
    if (!this.#texts || ![...this.#texts].every((sql) => this.#isQuery(sql))) return false;
    const question = this.#dialect.name === 'sqlite' ? undefined : this.#questionAbout(this.#texts);
    if (!question) return true;
    try {
      const { resultSets } = await this.#transaction.execute(question);
      return resultSets[0]?.rows.length === 0;
    } catch (error) {
      log.log('debug', `What a session read is not cached, since it may have written. ${messageOf(error)}`);
      return false;
    }
  }

  #isQuery(sql: string): boolean {
    const { syntax } = this.#dialect;
    if (!sql.includes(';')) return isRead(sql, syntax);
    const statements = split(tokensOf(sql, syntax), ';').filter(({ length }) => length > 0);
    return statements.every((tokens) => isRead(sql.slice(tokens[0]!.start, tokens.at(-1)!.end), syntax));
  }

  /**
   * A select can write through a function. This finds a row if that may be so: PostgreSQL knows whether the
   * transaction has written, and MySQL at least which of the names that were called are stored functions.
   */
  #questionAbout(texts: ReadonlySet<string>): Query | undefined {
    const { name, syntax } = this.#dialect;
    if (name === 'postgresql') return plainQuery(ID, 'select 1 where txid_current_if_assigned() is not null');
    const calledIn = (sql: string): string[] =>
      tokensOf(sql, syntax)
        .filter(({ kind }, index, tokens) => kind !== 'symbol' && tokens[index + 1]?.text === '(')
        .map(unquoted);
    const values = [...new Set([...texts].flatMap(calledIn))];
    if (values.length === 0) return undefined;
    const start = "select 1 from information_schema.routines where routine_type = 'FUNCTION' and routine_name in (";
    const sql = `${start}${values.map(() => '?').join()})`;
    return { id: ID, sql, values, placeholders: values.map((_, index) => start.length + 2 * index) };
  }
}
