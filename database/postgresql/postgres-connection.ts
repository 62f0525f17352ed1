import { type Connection, type Done, report, type RowReader } from '../driver';
import { DataAccessError, statementError, type StatementText } from '../errors';
import type { Pipeline } from '../pipeline';
import { type Column, fetchSizeOf, plainQuery, type Query, type QueryResult, type ResultSet } from '../query';
import type { Zone } from '../time-zone';
import { isolationClause, type TransactionMode } from '../transaction/definition';
import type { Lookup, PostgresColumns } from './postgres-columns';
import { sqlStateOf } from './postgres-errors';
import type { PostgresKeys } from './postgres-keys';
import { type Field, type Reply, writeStatement } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import { type BoundRun, sendPipeline } from './postgres-pipeline';
import type { PostgresPlans } from './postgres-plans';
import type { HeldSettings } from './postgres-pooler';
import { identifier } from './postgres-settings';
import { bindToTargets, forgetTargets, needsTargets, targetsOf } from './postgres-targets';
import { bindValue, OID } from './postgres-values';

/** What all connections of one pool know. */
interface PoolKnowledge {
  readonly zone: Zone;
  readonly plans: PostgresPlans;
  readonly columns: PostgresColumns;
  readonly keys: PostgresKeys;
}

const NO_KEYS: ResultSet = { columns: [], rows: [] };
const SETS_MODE = ['SET', 'BEGIN', 'START TRANSACTION'];
const READ_ONLY = /read[\s_]+only/i;

export class PostgresConnection implements Connection {
  readonly #link: PostgresLink;
  readonly #shared: PoolKnowledge;
  /** Only behind a pooler. */
  readonly #held: HeldSettings | undefined;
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
  }

  get state(): Connection['state'] {
    return this.#link.state;
  }

  get isDemoted(): boolean {
    return this.#link.isDemoted;
  }

  execute(query: Query, done: Done<QueryResult>): void {
    this.#link.hasRun = false;
    report(this.#execute(query), done);
  }

  executePipeline(pipeline: Pipeline, done: Done): void {
    this.#link.hasRun = false;
    report(this.#executePipeline(pipeline), done);
  }

  /** A portal lives only in a transaction, so outside one the reader has its own. */
  read(query: Query): RowReader {
    const link = this.#link;
    const portal = `beanbatis_${++this.#portals}`;
    const rows = fetchSizeOf(query);
    const ownsTransaction = link.state === 'idle';
    let columns: readonly Column[] | undefined;
    let reply: Reply | undefined;
    const next = async (): Promise<ResultSet | undefined> => {
      if (reply?.tag !== undefined) return undefined;
      if (!reply && ownsTransaction) await this.#begin('BEGIN', query);
      if (reply) reply = await link.send(query, (wire) => wire.execute({ portal, rows }));
      else reply = await this.#run(query, portal, rows);
      columns ??= await this.#columnsOf(query, reply.fields);
      return reply.rows.length > 0 ? { columns, rows: reply.rows } : undefined;
    };
    const close = async (): Promise<void> => {
      if (link.state === 'lost' || link.state === 'idle') return;
      if (ownsTransaction) await link.command('COMMIT', query);
      else await link.send(query, (wire) => wire.close({ type: 'P', name: portal }));
    };
    return { exclusive: false, next, close };
  }

  async describe(query: Query): Promise<readonly Column[]> {
    const plan = await this.#shared.plans.of(this.#link, query);
    const { fields } = await this.#link.ask(query, (wire) => {
      wire.parse(plan);
      wire.describe({ type: 'S' });
    });
    return (await this.#columnsOf(query, fields)).map((column, index) => {
      const { tableID, columnID } = fields![index]!;
      return tableID ? { ...column, origin: { table: [String(tableID)], column: String(columnID) } } : column;
    });
  }

  begin({ isolation, readOnly }: TransactionMode, done: Done): void {
    const level = isolation === 'DEFAULT' ? '' : ` ${isolationClause(isolation)}`;
    const sql = `BEGIN${level}${readOnly ? ' READ ONLY' : ''}`;
    this.#link.isReadOnly = readOnly;
    this.#begin(sql, { id: sql, sql }).then(() => done(undefined), done);
  }

  command(sql: string, done: Done): void {
    (this.#held ?? this.#link).command(sql).then(({ tag }) => {
      // The server answers the COMMIT of an aborted transaction with no error.
      if (sql !== 'COMMIT' || tag === 'COMMIT') done(undefined);
      else done(statementError(DataAccessError, { id: sql, sql }, 'the server rolled the transaction back.'));
    }, done);
  }

  copyIn(query: Query, rows: Buffer): Promise<unknown> {
    return this.#link.copyIn(query, rows);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #begin(sql: string, subject: StatementText): Promise<Reply> {
    return this.#held ? this.#held.begin(sql, subject) : this.#link.command(sql, subject);
  }

  async #execute(query: Query): Promise<QueryResult> {
    const sql = query.keyColumns ? await this.#shared.keys.withReturning(query, this.#lookUp(query)) : query.sql;
    const { fields, rows, tag = '' } = await this.#run(sql === query.sql ? query : { ...query, sql }, '', 0);
    if (SETS_MODE.includes(tag) && this.state === 'open' && READ_ONLY.test(sql)) this.#link.isReadOnly = true;
    const count = Number(/ (\d+)$/.exec(tag)?.[1] ?? 0);
    if (!fields) return { resultSets: [], count, keys: query.keyColumns && NO_KEYS };
    const resultSet = { columns: await this.#columnsOf(query, fields), rows };
    if (query.modes) return this.#resultOfCall(query, fields, resultSet);
    return { resultSets: sql === query.sql ? [resultSet] : [], count, keys: query.keyColumns && resultSet };
  }

  async #executePipeline(pipeline: Pipeline): Promise<undefined> {
    const { plans, zone } = this.#shared;
    const bound: BoundRun[] = [];
    for (const run of pipeline.runs) {
      const plan = await plans.of(this.#link, run);
      // Only a plan that the server has accepted has a key.
      if (plan.key === undefined || needsTargets(run, plan)) break;
      bound.push({ plan, values: run.values.map((value) => bindValue(value, zone)) });
    }
    if (bound.length === 0) return;
    await sendPipeline(this.#link, pipeline, bound, (fields) => this.#columnsOf(pipeline.runs[0]!, fields));
  }

  /** A routine gives its result sets as refcursors, which can be read only within the same transaction. */
  async #resultOfCall(query: Query, fields: readonly Field[], own: ResultSet): Promise<QueryResult> {
    const resultSets: ResultSet[] = [];
    const names = own.rows.flatMap((row) => row.filter((name, i) => name && fields[i]?.dataTypeID === OID.refcursor));
    for (const name of new Set(names)) {
      const cursor = identifier(String(name));
      const fetched = await this.#execute(plainQuery(query.id, `FETCH ALL FROM ${cursor}`));
      resultSets.push({ ...fetched.resultSets[0]!, cursor: String(name) });
      await this.#link.command(`CLOSE ${cursor}`, query);
    }
    const hasOuts = names.length > 0 || query.modes?.some((mode) => mode !== 'IN');
    return hasOuts ? { resultSets, count: 0, outs: own } : { resultSets: [own], count: 0 };
  }

  /** Always the extended protocol, in which the text can hold only one statement. */
  async #run(query: Query, portal: string, rows: number): Promise<Reply> {
    const { plans, keys, columns, zone } = this.#shared;
    const plan = await plans.of(this.#link, query);
    try {
      const { statement, values } = needsTargets(query, plan)
        ? bindToTargets(query, plan, await targetsOf(this.#link, query, plan, columns, this.#lookUp(query)), zone)
        : { statement: plan, values: query.values.map((value) => bindValue(value, zone)) };
      return await (this.#held ?? this.#link).send(query, (wire) => {
        wire.parse(statement);
        wire.bind({ portal, values });
        wire.describe({ type: 'P', name: portal });
        wire.execute({ portal, rows });
      });
    } catch (error) {
      forgetTargets(plan);
      if (sqlStateOf(error).startsWith('42')) {
        plans.forget(plan);
        if (query.keyColumns) keys.forget();
      }
      throw error;
    }
  }

  #columnsOf(subject: StatementText, fields: readonly Field[] = []): Promise<readonly Column[]> {
    return this.#shared.columns.of(fields, this.#lookUp(subject));
  }

  #lookUp(subject: StatementText): Lookup {
    return async (sql) => (await this.#link.ask(subject, (wire) => writeStatement(wire, sql))).rows;
  }
}
