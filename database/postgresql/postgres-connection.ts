import { type Connection, type Done, failed, promised, report, type RowReader } from '../driver';
import { DataAccessError, statementError } from '../errors';
import type { Batch, Pipeline } from '../pipeline';
import { type Column, plainQuery, type Query, type QueryResult, type ResultSet } from '../query';
import { isolationClause, type TransactionMode } from '../transaction/definition';
import { type PoolKnowledge, PostgresBinder } from './postgres-binder';
import { PostgresBulk } from './postgres-bulk';
import { PostgresCursor } from './postgres-cursor';
import { Exchange, type Reply } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import type { Bound } from './postgres-plans';
import type { HeldSettings } from './postgres-pooler';
import { resultOf } from './postgres-results';
import { PostgresRunner } from './postgres-runner';
import { identifier } from './postgres-settings';
import { PostgresStatements } from './postgres-statements';
import { OID } from './postgres-values';
import type { Field } from './postgres-wire';

const SETS_MODE = ['SET', 'BEGIN', 'START TRANSACTION'];
const READ_ONLY = /read[\s_]+only/i;

function beginSql({ isolation, readOnly }: TransactionMode): string {
  const level = isolation === 'DEFAULT' ? '' : ` ${isolationClause(isolation)}`;
  return `BEGIN${level}${readOnly ? ' READ ONLY' : ''}`;
}

export class PostgresConnection implements Connection {
  readonly #link: PostgresLink;
  readonly #shared: PoolKnowledge;
  /** Only behind a pooler. */
  readonly #held: HeldSettings | undefined;
  readonly #binder: PostgresBinder;
  readonly #runner: PostgresRunner;
  readonly #bulk: PostgresBulk;
  /** The ways to begin a transaction that this session is known to take. */
  readonly #acceptedBegins = new Set(['BEGIN']);
  #portals = 0;

  constructor(
    link: PostgresLink,
    shared: PoolKnowledge,
    held: HeldSettings | undefined,
    readonly cancel: () => Promise<void>,
  ) {
    this.#link = link;
    this.#shared = shared;
    this.#held = held;
    this.#binder = new PostgresBinder(link, shared);
    // No pooler says whether it keeps track of names.
    const statements = new PostgresStatements(!held);
    this.#runner = new PostgresRunner(link, this.#binder, statements, held);
    this.#bulk = new PostgresBulk(link, this.#binder, statements, shared.dialect, held !== undefined);
  }

  get state(): Connection['state'] {
    return this.#link.state;
  }

  get isDemoted(): boolean {
    return this.#link.isDemoted;
  }

  get isBeginDue(): boolean {
    return this.#link.dueBegin !== undefined;
  }

  execute(query: Query, done: Done<QueryResult>): void {
    this.#link.hasRun = false;
    this.#execute(query, done);
  }

  executePipeline(pipeline: Pipeline, done: Done): void {
    this.#link.hasRun = false;
    report(this.#bulk.read(pipeline), done);
  }

  executeBatch(batch: Batch, done: Done): void {
    this.#link.hasRun = false;
    report(this.#bulk.write(batch), done);
  }

  read(query: Query): RowReader {
    return new PostgresCursor(this.#link, this.#binder, this.#runner, query, `beanbatis_${++this.#portals}`);
  }

  async describe(query: Query): Promise<readonly Column[]> {
    const plan = await this.#shared.plans.of(this.#link, query);
    const { fields } = await this.#link.ask(query, (wire) => {
      wire.parse(plan);
      wire.describe({ type: 'S' });
    });
    return (await this.#binder.columnsOf(query, fields)).map((column, index) => {
      const { tableID, columnID } = fields![index]!;
      return tableID ? { ...column, origin: { table: [String(tableID)], column: String(columnID) } } : column;
    });
  }

  begin(mode: TransactionMode, done: Done): void {
    const sql = beginSql(mode);
    this.#link.dueBegin = undefined;
    this.#link.isReadOnly = mode.readOnly;
    this.#runner.begin(sql, { id: sql, sql }).then(() => {
      this.#acceptedBegins.add(sql);
      done(undefined);
    }, done);
  }

  /** Not behind a pooler, which cannot tell a session that had died from one that died on the first statement. */
  beginLater(mode: TransactionMode): boolean {
    const sql = beginSql(mode);
    if (this.#held || this.state !== 'idle' || !this.#acceptedBegins.has(sql)) return false;
    this.#link.dueBegin = sql;
    this.#link.isReadOnly = mode.readOnly;
    return true;
  }

  command(sql: string, done: Done): void {
    const link = this.#link;
    if (this.isBeginDue && (sql === 'COMMIT' || sql === 'ROLLBACK')) {
      link.dueBegin = undefined;
      link.isReadOnly = false;
      return queueMicrotask(() => done(undefined));
    }
    const subject = { id: sql, sql };
    const finish: Done<Reply> = (reply) => {
      if (failed(reply)) done(reply);
      // The server answers the COMMIT of an aborted transaction with no error.
      else if (sql !== 'COMMIT' || reply.tag === 'COMMIT') done(undefined);
      else done(statementError(DataAccessError, subject, 'the server rolled the transaction back.'));
    };
    if (this.#held) report(this.#held.command(sql), finish);
    else link.startCommand(new Exchange(subject, 'started', finish), sql);
  }

  copyIn(query: Query, rows: Buffer): Promise<unknown> {
    return this.#link.copyIn(query, rows);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #execute(query: Query, done: Done<QueryResult>): void {
    const bound = this.#binder.bindNow(query);
    if (bound) this.#run(query, bound, done);
    else this.#binder.bind(query).then((found) => this.#run(query, found, done), done);
  }

  #run(query: Query, bound: Bound, done: Done<QueryResult>): void {
    this.#runner.run(bound, (reply) => {
      if (failed(reply)) return done(reply);
      const { fields, tag = '' } = reply;
      if (SETS_MODE.includes(tag) && this.state === 'open' && READ_ONLY.test(query.sql)) this.#link.isReadOnly = true;
      const columns = fields && this.#binder.knownColumns(fields);
      if (fields && (!columns || query.modes)) report(this.#resultAfterAsking(query, bound, reply), done);
      else done(resultOf(query, bound, reply, columns));
    });
  }

  async #resultAfterAsking(query: Query, bound: Bound, reply: Reply): Promise<QueryResult> {
    const columns = await this.#binder.columnsAfterRun(query, reply.fields);
    if (!query.modes) return resultOf(query, bound, reply, columns);
    return this.#resultOfCall(query, reply.fields!, { columns, rows: reply.rows });
  }

  /** A routine gives its result sets as refcursors, which can be read only within the same transaction. */
  async #resultOfCall(query: Query, fields: readonly Field[], own: ResultSet): Promise<QueryResult> {
    const resultSets: ResultSet[] = [];
    const names = own.rows.flatMap((row) => row.filter((name, i) => name && fields[i]?.dataTypeID === OID.refcursor));
    for (const name of new Set(names)) {
      const cursor = identifier(String(name));
      const fetch = plainQuery(query.id, `FETCH ALL FROM ${cursor}`);
      const fetched = await promised<QueryResult>((done) => this.#execute(fetch, done));
      resultSets.push({ ...fetched.resultSets[0]!, cursor: String(name) });
      await this.#link.command(`CLOSE ${cursor}`, query);
    }
    const hasOuts = names.length > 0 || query.modes?.some((mode) => mode !== 'IN');
    return hasOuts ? { resultSets, count: 0, outs: own } : { resultSets: [own], count: 0 };
  }
}
