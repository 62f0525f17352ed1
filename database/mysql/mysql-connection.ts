import type * as mysql from 'mysql2';
import type { Dialect } from '../dialect';
import { type Connection, type Done, promised, report, type RowReader } from '../driver';
import type { Batch, Pipeline } from '../pipeline';
import type { Column, Query, QueryResult, ResultSet } from '../query';
import type { SilenceWatch } from '../silence-watch';
import { changesReading, mayCommit } from '../sql/statement-kind';
import type { Zone } from '../time-zone';
import { isolationClause, type TransactionMode } from '../transaction/definition';
import { MysqlBatcher } from './mysql-batch';
import { executeBytes } from './mysql-bytes';
import { describedColumnsOf } from './mysql-columns';
import { cancelStatement, identify, type Identity } from './mysql-cancel';
import { describeQuery } from './mysql-describe';
import { MysqlKeyFinder } from './mysql-key-finder';
import { reportedKeys, resultOfWrite, type WriteReport } from './mysql-keys';
import type { MysqlLink } from './mysql-link';
import { queryCommand } from './mysql-packets';
import { sendPipeline } from './mysql-pipeline';
import { MysqlReader } from './mysql-reader';
import { Answer, type Ok } from './mysql-receiver';
import { type Form, MysqlSender } from './mysql-sender';
import { runGuarded } from './mysql-session';
import { keepsParameterTypes } from './mysql-statements';

type KeyFinder = (query: Query, ok: Ok) => ResultSet | undefined;

/** What every transaction sends. */
const USUAL_COMMANDS = new Map(
  ['BEGIN', 'START TRANSACTION READ ONLY', 'COMMIT', 'ROLLBACK'].map((sql) => [sql, queryCommand(sql)]),
);

export class MysqlConnection implements Connection {
  readonly #link: MysqlLink;
  readonly #dialect: Dialect;
  readonly #zone: Zone;
  #keys: MysqlKeyFinder | undefined;
  #batcher: MysqlBatcher | undefined;
  readonly #sender: MysqlSender;
  readonly #openAside: () => Promise<Connection>;
  #identity: Identity | undefined;

  constructor(link: MysqlLink, dialect: Dialect, zone: Zone, openAside: () => Promise<Connection>) {
    this.#link = link;
    this.#dialect = dialect;
    this.#zone = zone;
    this.#sender = new MysqlSender(this, link, dialect, zone);
    this.#openAside = openAside;
  }

  get state(): Connection['state'] {
    return this.#link.state;
  }

  get silence(): SilenceWatch {
    return this.#link.silence;
  }

  executeBytes(query: Query, bytes: Buffer): Promise<unknown> {
    return executeBytes(this.#link, query, bytes);
  }

  get product(): 'mysql' | 'mariadb' {
    return /mariadb/i.test(this.#identity?.version ?? '') ? 'mariadb' : 'mysql';
  }

  get isDemoted(): boolean {
    return this.#link.isDemoted;
  }

  /** Asks which server and which session this is, which cannot be asked once a statement needs cancelling. */
  async identify(): Promise<void> {
    this.#identity = await identify(this, this.#link.client.threadId);
    this.#sender.statements.keepsTypes = keepsParameterTypes(this.#identity.version);
  }

  execute(query: Query, done: Done<QueryResult>): void {
    const { syntax } = this.#dialect;
    const withKeys = query.keyColumns && this.#keyFinder().execute(query);
    if (withKeys) return report(withKeys, done);
    if (this.state !== 'open' || !mayCommit(query.sql, syntax)) return this.#execute(query, reportedKeys, done);
    const result = runGuarded(this, (finish) => this.#execute(query, reportedKeys, finish));
    report(result, done);
  }

  executePipeline(pipeline: Pipeline, done: Done): void {
    sendPipeline(this.#link, this.#sender, this.#zone, pipeline, done);
  }

  executeBatch(batch: Batch, done: Done): void {
    this.#batcher ??= new MysqlBatcher(this, this.#link, this.#zone, (write) => this.#isSimple(write));
    this.#batcher.execute(batch, this.#identity?.maxPacketBytes ?? Infinity, done);
  }

  read(query: Query): RowReader {
    const reader = new MysqlReader(this, this.#link, query);
    const sender = this.#sender;
    const fail = reader.end.bind(reader);
    const send = (form: Form): void => {
      const receiver = reader.receiver((error) => sender.recover(query, form, error, fail, send));
      sender.send(query, form, receiver);
    };
    sender.start(query, fail, send);
    return reader;
  }

  async describe(query: Query): Promise<readonly Column[]> {
    return describedColumnsOf(await describeQuery(this, this.#link, query), this.#zone);
  }

  begin({ isolation, readOnly }: TransactionMode, done: Done): void {
    const start = readOnly ? 'START TRANSACTION READ ONLY' : 'BEGIN';
    if (isolation === 'DEFAULT') return this.command(start, done);
    // Without SESSION, this holds for the next transaction alone.
    this.command(`SET TRANSACTION ${isolationClause(isolation)}`, (error) =>
      error ? done(error) : this.command(start, done),
    );
  }

  command(sql: string, done: Done): void {
    const link = this.#link;
    if (!link.start({ id: sql, sql }, done)) return;
    const answer: Answer = new Answer((error) => {
      if (error) return link.fail(error);
      if (answer.ok) link.noteStatus(answer.ok);
      if (link.finish()) done(undefined);
    });
    const { wire } = link;
    const command = USUAL_COMMANDS.get(sql);
    if (!command || !wire?.isFree) return this.#sender.sendText(sql, answer);
    wire.write(command);
    wire.expect(answer);
  }

  async cancel(): Promise<void> {
    if (this.#identity) await cancelStatement(this.#identity, this.#openAside);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #execute(query: Query, findKeys: KeyFinder, done: Done<QueryResult>): void {
    const sender = this.#sender;
    const send = (form: Form): void => {
      let outs = 'outs' in form ? form.outs : undefined;
      const answer: Answer = new Answer((error) => {
        if (error) return sender.recover(query, form, error, done, send);
        if (answer.ok && changesReading(query.sql)) sender.statements.forgetAll();
        // OUT parameters go where a prepared call has them, after the procedure's result sets.
        if (outs) sender.sendText(outs, answer);
        else if (this.#link.finish()) done(this.#resultOf(query, answer, findKeys));
        outs = undefined;
      });
      sender.send(query, form, answer);
    };
    sender.start(query, done, send);
  }

  #resultOf(query: Query, { resultSets, ok }: Answer, findKeys: KeyFinder): QueryResult {
    const [first] = resultSets;
    // For a write, these are the rows of MariaDB's RETURNING.
    if (!ok) return { resultSets, count: first!.rows.length, keys: query.keyColumns && first };
    this.#link.noteStatus(ok);
    if (!first) return resultOfWrite(ok, query.keyColumns && findKeys(query, ok));
    // A procedure gives its own result sets, then one with its OUT parameters, and last its status.
    const outs = query.modes?.some((mode) => mode !== 'IN') ? resultSets.pop() : undefined;
    return { resultSets, count: ok.affectedRows, outs };
  }

  /** A write's first run goes alone, so that the server has checked its text and counted its placeholders. */
  #isSimple(write: Query): boolean {
    return this.#sender.statements.hasPrepared(write) && !(write.keyColumns && this.#keyFinder().isNeededFor(write));
  }

  #keyFinder(): MysqlKeyFinder {
    if (this.#keys) return this.#keys;
    const run = (query: Query): Promise<QueryResult> => promised((done) => this.execute(query, done));
    const write = async (query: Query): Promise<[QueryResult, WriteReport | undefined]> => {
      let header: WriteReport | undefined;
      const findKeys: KeyFinder = (_, own) => {
        header = own;
        return reportedKeys(query, own);
      };
      const result = await promised<QueryResult>((done) => this.#execute(query, findKeys, done));
      return [result, header];
    };
    const fieldsOf = (query: Query): Promise<readonly mysql.FieldPacket[]> => describeQuery(this, this.#link, query);
    this.#keys = new MysqlKeyFinder({ run, write, fieldsOf }, this.#dialect);
    return this.#keys;
  }
}
