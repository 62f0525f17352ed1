import type { BeanbatisError } from '../../support';
import type { Dialect } from '../dialect';
import { type Connection, failed, report } from '../driver';
import type { Query } from '../query';
import { mayCommit } from '../sql/statement-kind';
import type { Zone } from '../time-zone';
import { ColumnCache } from './mysql-columns';
import { isAboutPreparing, type MysqlError, NEEDS_PREPARING_AGAIN, placeholderCountError } from './mysql-errors';
import { typedParameterOf } from './mysql-kinds';
import type { MysqlLink } from './mysql-link';
import { executeCommand } from './mysql-parameters';
import { listenTo, type Receiver } from './mysql-receiver';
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
  /** Whether the running statement has been prepared a second time. */
  #isRepeat = false;

  constructor(connection: Connection, link: MysqlLink, dialect: Dialect, zone: Zone) {
    this.statements = new MysqlStatements(link, zone);
    this.#connection = connection;
    this.#link = link;
    this.#dialect = dialect;
    this.#zone = zone;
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

  send({ values }: Query, form: Form, receiver: Receiver): void {
    if (!('handle' in form)) return this.sendText(form.text, receiver);
    const { wire } = this.#link;
    const zone = this.#zone;
    const { handle, format } = form;
    if (format && wire?.isFree) {
      wire.write(executeCommand(handle.id, values, zone));
      wire.expect(receiver, format);
    } else {
      listenTo(handle.execute(values.map((value) => typedParameterOf(value, zone))), form.columns, receiver);
    }
  }

  sendText(text: string, receiver: Receiver): void {
    listenTo(this.#link.client.query(text), new ColumnCache(this.#zone), receiver);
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
}
