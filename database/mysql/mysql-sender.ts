import type * as mysql from 'mysql2';
import type { BeanbatisError } from '../../support';
import type { Dialect } from '../dialect';
import { type Connection, failed, report } from '../driver';
import type { Query } from '../query';
import { mayCommit } from '../sql/statement-kind';
import type { Zone } from '../time-zone';
import { isAboutPreparing, type MysqlError, NEEDS_PREPARING_AGAIN, placeholderCountError } from './mysql-errors';
import type { Execute, ResultCallback } from './mysql-internals';
import type { MysqlLink } from './mysql-link';
import { MysqlStatements, type PreparedStatement } from './mysql-statements';
import { clearerError, type TextStatement, textStatementOf } from './mysql-text';

export type Form = PreparedStatement | TextStatement;
type Use = (form: Form) => void;

/** Gets one connection's statements to the server: prepared if it will have that, and else as text. */
export class MysqlSender {
  readonly statements: MysqlStatements;
  readonly #connection: Connection;
  readonly #link: MysqlLink;
  readonly #dialect: Dialect;
  readonly #zone: Zone;
  readonly #execute: Execute;
  /** Whether the running statement has been prepared a second time. */
  #isRepeat = false;

  constructor(connection: Connection, link: MysqlLink, dialect: Dialect, zone: Zone, execute: Execute) {
    this.statements = new MysqlStatements(link.client, zone);
    this.#connection = connection;
    this.#link = link;
    this.#dialect = dialect;
    this.#zone = zone;
    this.#execute = execute;
  }

  /** Starts an operation, and finds the form to send. Nothing of the statement runs. */
  start(query: Query, fail: (error: BeanbatisError) => void, use: Use): void {
    if (!this.#link.start(query, fail)) return;
    this.#isRepeat = false;
    if (query.unprepared) return use({ text: query.sql });
    const known = this.statements.get(query);
    if (known) this.#check(query, known, fail, use);
    else this.#prepare(query, fail, use);
  }

  send(query: Query, form: Form, callback?: ResultCallback): mysql.Query {
    if ('handle' in form) return this.#execute(form.handle, query.values, callback);
    const { text, outs } = form;
    return this.#link.client.query(text, outs && callback ? this.#withOuts(outs, callback) : callback);
  }

  /** Takes the error of a statement that has given no rows. `use` is called again only if it did not run. */
  recover(query: Query, form: Form, error: MysqlError, fail: (error: BeanbatisError) => void, use: Use): void {
    if (!('handle' in form)) return this.#link.fail(clearerError(error, form, query));
    // From a procedure, the error may be that of one statement after others.
    if (error.errno !== NEEDS_PREPARING_AGAIN || mayCommit(query.sql, this.#dialect.syntax)) {
      return this.#link.fail(error);
    }
    this.statements.forget(form);
    if (this.#isRepeat) return this.#asText(query, error, fail, use);
    this.#isRepeat = true;
    this.#prepare(query, fail, use);
  }

  #prepare(query: Query, fail: (error: BeanbatisError) => void, use: Use): void {
    this.statements.prepare(
      query,
      (statement) => this.#check(query, statement, fail, use),
      (error) => (isAboutPreparing(error, query) ? this.#asText(query, error, fail, use) : this.#link.fail(error)),
    );
  }

  #check(query: Query, statement: PreparedStatement, fail: (error: BeanbatisError) => void, use: Use): void {
    const { length } = statement.handle.parameters;
    if (length === query.values.length) return use(statement);
    if (this.#link.finish()) fail(placeholderCountError(query, length));
  }

  #asText(query: Query, refusal: MysqlError, fail: (error: BeanbatisError) => void, use: Use): void {
    if (query.values.length === 0) return use({ text: query.sql });
    // What is asked of the session meanwhile are operations of their own.
    if (!this.#link.finish()) return;
    report(textStatementOf(this.#connection, query, this.#zone, refusal), (form) => {
      if (failed(form)) fail(form);
      else if (this.#link.start(query, fail)) use(form);
    });
  }

  /** Puts the OUT parameters where a prepared call has them: between the procedure's result sets and its status. */
  #withOuts(select: string, callback: ResultCallback): ResultCallback {
    return (error, result, fields) => {
      if (error) return callback(error, undefined);
      const results = fields ? (result as unknown[]) : [result];
      const fieldLists = (fields as unknown[] | undefined) ?? [undefined];
      this.#link.client.query(select, (selectError, rows, columns) => {
        results.splice(-1, 0, rows);
        fieldLists.splice(-1, 0, columns);
        callback(selectError, results, fieldLists);
      });
    };
  }
}
