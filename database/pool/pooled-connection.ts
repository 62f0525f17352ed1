import type { BeanbatisError } from '../../support';
import type { Abort, AbortedError } from '../abort';
import { MAX_DELAY_MS, type PoolSettings } from '../data-source-options';
import type { Dialect } from '../dialect';
import { type Connection, type Done, type Driver, failed, promised, report } from '../driver';
import {
  DataAccessError,
  DataAccessResourceFailureError,
  IllegalTransactionStateError,
  QueryTimeoutError,
} from '../errors';
import type { Location } from '../observer';
import type { PasswordSource } from '../password';
import { isRepeatable } from '../pipeline';
import type { Query, QueryResult, ResultSet, Server } from '../query';
import { splitQuery } from '../sql/split-statements';
import { endsTransaction, isRead } from '../sql/statement-kind';
import { checkValues } from '../values';
import { Cancellation } from './cancellation';
import type { Shutdown } from './shutdown';

/** What a connection knows of its pool. */
export interface Lender {
  readonly driver: Driver;
  readonly settings: PoolSettings & {
    readonly allowMultiQueries: boolean;
    readonly shutdown: Shutdown;
    readonly password: PasswordSource;
    readonly location: Location;
    /** Names the transaction around the calling code that holds a connection of this pool. */
    readonly callerHolding: (pool: Lender) => string | undefined;
  };
  release(connection: PooledConnection): void;
}

type StartSeveral = (onProgress: () => void, done: Done) => void;

function totalCountOf(results: readonly QueryResult[]): number {
  return results.reduce((sum, { count }) => sum + count, 0);
}

/** A driver's connection, with what is the same on every database: checks, timeouts and cancelling. */
export class PooledConnection {
  /** The statement or transaction that has borrowed it. */
  holder: string | undefined;
  /** When it was last borrowed or given back. */
  since = performance.now();
  /** Where the URL leaves a choice of hosts: from when it is not lent before its server has been asked for its role. */
  confirmAt = Infinity;
  /** Whether it went straight from the server to its borrower. Any other may have died unnoticed. */
  isNew = true;
  /** Set while a cursor outside any transaction holds it. */
  cursor: { spill(): Promise<void> } | undefined;
  retired = false;
  readonly dialect: Dialect;
  #running = false;
  #cancellation: Cancellation | undefined;
  /** Why the running statement is being cancelled, unless it is for its time. */
  #aborted: AbortedError | undefined;

  constructor(
    readonly pool: Lender,
    readonly raw: Connection,
  ) {
    this.dialect = pool.driver.dialect;
  }

  execute(query: Query, done: Done<QueryResult>, abort?: Abort): void {
    // One SQLite statement follows another without a turn of the event loop, in which alone a signal can abort.
    if (abort && this.dialect.name === 'sqlite') setImmediate(() => this.#execute(query, done, abort));
    else this.#execute(query, done, abort);
  }

  /** Where the URL leaves a choice of hosts, the one that it goes to. */
  get server(): Server | undefined {
    const { driver, settings } = this.pool;
    return driver.hosts && settings.location.servers[driver.hosts.indexOf(this.raw)];
  }

  /** Whether the query may be run as several statements. */
  maySplit({ sql }: Query): boolean {
    return this.pool.settings.allowMultiQueries && sql.includes(';');
  }

  /** Why this statement must not be sent, if there is a reason. */
  refusal(query: Query): BeanbatisError | undefined {
    if (this.raw.state === 'idle' || !endsTransaction(query.sql, this.dialect.syntax)) {
      return checkValues(query, this.dialect);
    }
    return new IllegalTransactionStateError(
      `${query.id} was not run, because it would end the transaction of ${this.holder} on the server. ` +
        'Run it outside the transaction, with NOT_SUPPORTED or after the commit.',
    );
  }

  /** Runs an operation under the query's timeout, and lets `interrupt` and `abort` reach it. */
  watch<T>(query: Query, start: (done: Done<T>) => void, done: Done<T>, abort: Abort | undefined): void {
    if (abort?.error) return done(abort.error);
    const stopListening = abort?.listen((error) => this.interrupt(0, error));
    this.#running = true;
    this.#aborted = undefined;
    if (query.timeoutMs) this.#cancellation = new Cancellation(this.raw, Math.min(query.timeoutMs, MAX_DELAY_MS));
    start((outcome) => {
      this.#running = false;
      stopListening?.();
      const cancelled = this.#cancellation?.stop();
      this.#cancellation = undefined;
      if (cancelled) void cancelled.then(() => done(this.#afterCancel(query, outcome)));
      else done(outcome);
    });
  }

  /** Cancels the running statement, if there is one, unless it ends within the delay. */
  interrupt(delayMs: number, aborted?: AbortedError): void {
    if (!this.#running || this.#cancellation?.hasStarted || this.#aborted) return;
    this.#aborted = aborted;
    void this.#cancellation?.stop();
    this.#cancellation = new Cancellation(this.raw, delayMs);
  }

  #execute(query: Query, done: Done<QueryResult>, abort: Abort | undefined): void {
    if (query.runs) this.#executeRuns(query, query.runs, done, abort);
    else if (query.batch) this.#executeBatch(query, query.batch, done, abort);
    else if (this.maySplit(query)) report(this.#executeEach(query, abort), done);
    else this.#executeOne(query, done, abort);
  }

  #executeOne(query: Query, done: Done<QueryResult>, abort: Abort | undefined): void {
    const refusal = this.refusal(query);
    if (refusal) done(refusal);
    else this.watch(query, (finish) => this.raw.execute(query, finish), done, abort);
  }

  #executeRuns(query: Query, all: readonly Query[], done: Done<QueryResult>, abort: Abort | undefined): void {
    const { raw } = this;
    const { state } = raw;
    const refused = all.findIndex((run) => checkValues(run, this.dialect));
    const runs = refused < 0 ? all : all.slice(0, refused);
    if (!raw.executePipeline || runs.length === 0) return done({ resultSets: [], count: 0 });
    const answers: (ResultSet | undefined)[] = [];
    const start: StartSeveral = (onProgress, finish) => raw.executePipeline!({ runs, answers, onProgress }, finish);
    const finish: Done = (error) => {
      if (error && !(isRepeatable(error) && raw.state === state)) done(error);
      else done({ resultSets: answers.filter((set) => set !== undefined), count: 0, answers });
    };
    this.#watchSeveral(query, start, finish, abort);
  }

  #executeBatch(
    query: Query,
    batch: NonNullable<Query['batch']>,
    done: Done<QueryResult>,
    abort: Abort | undefined,
  ): void {
    const { raw } = this;
    const { results } = batch;
    const alone = batch.writes.findIndex((write) => this.maySplit(write) || checkValues(write, this.dialect));
    const writes = alone < 0 ? batch.writes : batch.writes.slice(0, alone);
    const finish: Done = (error) => done(error ?? { resultSets: [], count: totalCountOf(results) });
    const executeFirst = (): void => {
      const take: Done<QueryResult> = (outcome) => {
        if (!failed(outcome)) results.push(outcome);
        finish(failed(outcome) ? outcome : undefined);
      };
      this.#execute(batch.writes[0]!, take, abort);
    };
    if (!raw.executeBatch || raw.state !== 'open' || writes.length === 0) return executeFirst();
    const start: StartSeveral = (onProgress, end) => raw.executeBatch!({ writes, results, onProgress }, end);
    this.#watchSeveral(query, start, (error) => (error || results.length > 0 ? finish(error) : executeFirst()), abort);
  }

  /** Each of the statements has the whole timeout. */
  #watchSeveral(query: Query, start: StartSeveral, done: Done, abort: Abort | undefined): void {
    const startTimed = (finish: Done): void => {
      const timeout = this.#cancellation;
      const onProgress = (): void => {
        if (this.#cancellation === timeout) timeout?.postpone();
      };
      start(onProgress, finish);
    };
    this.watch(query, startTimed, done, abort);
  }

  /** A prepared statement is one statement, so several are run in turn. */
  async #executeEach(query: Query, abort: Abort | undefined): Promise<QueryResult> {
    const results: QueryResult[] = [];
    for (const part of splitQuery(query, this.dialect.syntax)) {
      results.push(await promised((done) => this.#executeOne(part, done, abort)));
    }
    const keys = results.flatMap((result) => result.keys ?? []);
    return {
      resultSets: results.flatMap((result) => result.resultSets),
      count: totalCountOf(results),
      keys: keys[0] && { columns: keys[0].columns, rows: keys.flatMap(({ rows }) => rows) },
      outs: results.find((result) => result.outs)?.outs,
    };
  }

  #afterCancel<T>(query: Query, outcome: T | BeanbatisError): T | BeanbatisError {
    // In a batch, it may have been a later statement that was running.
    const id = (outcome instanceof DataAccessError && outcome.statementId) || query.id;
    if (outcome instanceof DataAccessResourceFailureError) {
      if (this.raw.state !== 'lost') return outcome;
      const why = this.#aborted ? 'Its signal had aborted' : 'It had run out of time';
      const problem = `${why}, and the server did not confirm that it was cancelled, so it may still run.`;
      const details = { statementId: id, cause: outcome.cause };
      return new DataAccessResourceFailureError(`${outcome.message} ${problem}`, details);
    }
    // A write that finished all the same has taken effect. A query that did may have been cut short.
    if (!failed(outcome) && !isRead(query.sql, this.dialect.syntax)) return outcome;
    // Only MySQL does that without an error, and a query may have written through a function.
    if (this.#aborted) return failed(outcome) || this.dialect.name === 'mysql' ? this.#aborted : outcome;
    const message = `${id} ran out of time, and was cancelled on the server.`;
    return new QueryTimeoutError(message, { statementId: id, ...(failed(outcome) && { cause: outcome.cause }) });
  }
}
