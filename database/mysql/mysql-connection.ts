import type * as mysql from 'mysql2';
import type { Dialect } from '../dialect';
import { type Connection, type Done, promised, report, type RowReader } from '../driver';
import type { Pipeline } from '../pipeline';
import type { Column, Query, QueryResult, ResultSet } from '../query';
import type { SilenceWatch } from '../silence-watch';
import { mayCommit } from '../sql/statement-kind';
import type { Zone } from '../time-zone';
import { isolationClause, type TransactionMode } from '../transaction/definition';
import { decodeInteger } from '../values';
import { executeBytes } from './mysql-bytes';
import { type ColumnCache, columnsOf, describedColumnsOf } from './mysql-columns';
import { cancelStatement, identify, type Identity } from './mysql-cancel';
import { describeQuery } from './mysql-describe';
import type { Execute, ExecuteAll } from './mysql-internals';
import { MysqlKeyFinder } from './mysql-key-finder';
import { reportedKeys, type WriteReport } from './mysql-keys';
import type { MysqlLink } from './mysql-link';
import { sendPipeline } from './mysql-pipeline';
import { MysqlReader } from './mysql-reader';
import { type Form, MysqlSender } from './mysql-sender';
import { runGuarded } from './mysql-session';
import { keepsParameterTypes } from './mysql-statements';

type Fields = mysql.FieldPacket[];
type KeyFinder = (query: Query, header: mysql.ResultSetHeader) => ResultSet | undefined;

export class MysqlConnection implements Connection {
  readonly #link: MysqlLink;
  readonly #dialect: Dialect;
  readonly #zone: Zone;
  #keys: MysqlKeyFinder | undefined;
  readonly #sender: MysqlSender;
  readonly #executeAll: ExecuteAll | undefined;
  readonly #openAside: () => Promise<Connection>;
  #identity: Identity | undefined;

  constructor(link: MysqlLink, dialect: Dialect, zone: Zone, execute: Execute, openAside: () => Promise<Connection>) {
    this.#link = link;
    this.#dialect = dialect;
    this.#zone = zone;
    this.#sender = new MysqlSender(this, link, dialect, zone, execute);
    this.#executeAll = execute.all;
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
    if (this.#executeAll) sendPipeline(this.#link, this.#sender, this.#executeAll, pipeline, done);
    else done(undefined);
  }

  read(query: Query): RowReader {
    const reader = new MysqlReader(this, this.#link, this.#zone, query);
    const sender = this.#sender;
    const fail = reader.end.bind(reader);
    const send = (form: Form): void =>
      reader.listenTo(sender.send(query, form), (error) => sender.recover(query, form, error, fail, send));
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
    link.client.query<mysql.ResultSetHeader>(sql, (error, header, fields) => {
      if (error) return link.fail(error);
      if (!fields) link.noteStatus(header);
      if (link.finish()) done(undefined);
    });
  }

  async cancel(): Promise<void> {
    if (this.#identity) await cancelStatement(this.#identity, this.#openAside);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #execute(query: Query, findKeys: KeyFinder, done: Done<QueryResult>): void {
    const sender = this.#sender;
    const send = (form: Form): void =>
      void sender.send(query, form, (error, result, fields) => {
        if (error) return sender.recover(query, form, error, done, send);
        const cache = 'handle' in form ? form.columns : undefined;
        if (this.#link.finish()) done(this.#resultOf(query, result, fields, cache, findKeys));
      });
    sender.start(query, done, send);
  }

  #resultOf(
    query: Query,
    result: unknown,
    fields: unknown,
    cache: ColumnCache | undefined,
    findKeys: KeyFinder,
  ): QueryResult {
    if (!fields) {
      const header = result as mysql.ResultSetHeader;
      this.#link.noteStatus(header);
      const insertId = header.insertId > 0 ? decodeInteger(header.insertId) : undefined;
      const keys = query.keyColumns && findKeys(query, header);
      return { resultSets: [], count: header.affectedRows, insertId, keys };
    }
    if (Array.isArray((fields as unknown[])[0])) {
      return this.#resultOfCall(query, result as unknown[], fields as Fields[]);
    }
    const columns = cache?.columnsOf(fields as Fields) ?? columnsOf(fields as Fields, this.#zone);
    const resultSet = { columns, rows: result as unknown[][] };
    // For a write, these are the rows of MariaDB's RETURNING.
    return { resultSets: [resultSet], count: resultSet.rows.length, keys: query.keyColumns && resultSet };
  }

  /** A procedure gives its own result sets, then one with its OUT parameters, and last its status. */
  #resultOfCall({ modes }: Query, results: unknown[], fields: (Fields | undefined)[]): QueryResult {
    const header = results.at(-1) as mysql.ResultSetHeader;
    this.#link.noteStatus(header);
    const resultSets = fields.flatMap((own, index) =>
      own ? { columns: columnsOf(own, this.#zone), rows: results[index] as unknown[][] } : [],
    );
    const outs = modes?.some((mode) => mode !== 'IN') ? resultSets.pop() : undefined;
    return { resultSets, count: header.affectedRows, outs };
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
