import { currentAbort, runUnder } from '../../database/abort';
import type { DataSource } from '../../database/data-source';
import type { PooledDataSource } from '../../database/pooled-data-source';
import type { Isolation } from '../../database/transaction/definition';
import { beginTransaction, type ManualTransaction } from '../../database/transaction/manual-transaction';
import { markStrict } from '../../database/transaction/unadvised';
import { ConfigurationError } from '../../support';
import { CacheTransaction } from '../cache/cache-transaction';
import { outcomeOfFailure } from '../cache/clearing';
import type { MybatisConfiguration } from '../configuration';
import { ExecutorError } from '../errors';
import type { Executor, SessionState } from '../executor/executor';
import { StatementQueue } from '../executor/statement-queue';
import type { ExecutorType } from '../settings';
import { ReadOnlyWitness } from './read-only-witness';
import { runOutside } from './scope-executor';
import { SqlOperations } from './sql-operations';

/** The options of `openSession`. */
export interface SessionOptions {
  readonly executorType?: ExecutorType;
  /** Each statement commits by itself. */
  readonly autoCommit?: boolean;
  readonly isolation?: Isolation;
  /** In seconds, for each of its transactions, from its first statement to its commit. */
  readonly timeout?: number;
}

/** What a session has done since its last commit or rollback. */
interface UnitOfWork extends Executor {
  readonly session: SessionState;
  readonly transaction: ManualTransaction | undefined;
  readonly witness: ReadOnlyWitness | undefined;
}

/** A session that you commit and close yourself. It takes no part in `@Transactional`. */
export class SqlSession extends SqlOperations {
  readonly #dataSource: PooledDataSource;
  readonly #options: SessionOptions;
  /** The signal under which it was opened ends each of its transactions. */
  readonly #abort = currentAbort();
  #unit: UnitOfWork | undefined;
  /** The commit or rollback that is under way. */
  #ending: Promise<void> | undefined;
  #isClosed = false;

  /** @internal */
  constructor(configuration: MybatisConfiguration, dataSource: DataSource, options: SessionOptions) {
    super(configuration, options.executorType);
    if (options.autoCommit && options.isolation && options.isolation !== 'DEFAULT') {
      throw new ConfigurationError('A session with autoCommit has no transaction for an isolation level to apply to.');
    }
    if (options.autoCommit && options.timeout !== undefined) {
      throw new ConfigurationError('A session with autoCommit has no transaction for a timeout to apply to.');
    }
    this.#dataSource = dataSource.resolve();
    this.#options = options;
  }

  /** Sends what BATCH holds back, and commits. The next statement begins a new transaction. */
  async commit(): Promise<void> {
    this.#assertOpen();
    await this.#end(true);
  }

  /** Drops what BATCH holds back, and rolls back. */
  async rollback(): Promise<void> {
    this.#assertOpen();
    await this.#end(false);
  }

  /** Rolls back what was not committed. With `autoCommit`, it sends what BATCH holds back. A session that only read fills the caches. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#end(this.#options.autoCommit ?? false);
  }

  /** Calls `close`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  protected executor(): Executor {
    this.#assertOpen();
    this.#unit ??= runUnder(this.#abort, () => this.#begin());
    return this.#unit;
  }

  #assertOpen(): void {
    if (this.#isClosed) throw new ExecutorError('This SqlSession is closed. Open another with openSession().');
  }

  #begin(): UnitOfWork {
    const dataSource = this.#dataSource;
    const { autoCommit, isolation, timeout } = this.#options;
    const transaction = autoCommit
      ? undefined
      : beginTransaction(dataSource, { isolation, timeout, name: 'an SqlSession' });
    const runner = transaction ?? dataSource;
    const queue = new StatementQueue(runner, dataSource.dialect, !autoCommit);
    const ending = this.#ending;
    // This transaction has another connection, and must see what the one before is still committing.
    if (ending) void runUnder(undefined, () => queue.inTurn(() => Promise.allSettled([ending])));
    const witness = transaction && new ReadOnlyWitness(transaction, dataSource.dialect);
    return {
      dataSource,
      runner,
      transaction,
      witness,
      noteStatement: witness && ((statement, query) => witness.note(statement, query)),
      session: { queue, results: undefined },
      caches: transaction && new CacheTransaction(performance.now(), isolation !== 'READ_UNCOMMITTED'),
      runLazy: (work) => (this.#isClosed ? runOutside(dataSource, work) : work(this.executor())),
    };
  }

  /** Calls may overlap. A commit that finds another under way fails with it, since that one may hold its caller's writes. */
  #end(commit: boolean): Promise<void> {
    const unit = this.#unit;
    const earlier = this.#ending;
    this.#unit = undefined;
    const ending = Promise.allSettled([earlier, unit && this.#finish(unit, commit)]).then(([before, own]) => {
      if (this.#ending === ending) this.#ending = undefined;
      if (own.status === 'rejected') throw own.reason;
      if (commit && before.status === 'rejected') throw before.reason;
    });
    this.#ending = ending;
    return ending;
  }

  async #finish({ transaction, caches, session, witness }: UnitOfWork, commit: boolean): Promise<void> {
    session.queue.mayHold = false;
    if (!commit && this.#isClosed && witness && caches?.hasWork) {
      // With nothing to undo, what it read is as good as committed.
      if (await witness.rollBackUnchanged()) await caches.complete('committed');
      return;
    }
    if (!commit) return transaction?.rollback();
    try {
      await session.queue.flush();
    } catch (error) {
      await transaction?.rollback();
      throw error;
    }
    caches?.beforeCommit();
    try {
      await transaction?.commit();
    } catch (error) {
      await caches?.complete('unknown', outcomeOfFailure(error));
      throw error;
    }
    await caches?.complete('committed');
  }
}

/** A configuration and the database that its statements run on. */
export class SqlSessionFactory {
  readonly configuration: MybatisConfiguration;
  readonly dataSource: DataSource;

  constructor(configuration: MybatisConfiguration, dataSource: DataSource) {
    this.configuration = configuration;
    this.dataSource = dataSource;
    if (configuration.settings.strict) markStrict(dataSource);
  }

  /** The session takes a connection with its first statement. Close it when you are done. */
  openSession(options: SessionOptions = {}): SqlSession {
    return new SqlSession(this.configuration, this.dataSource, options);
  }
}
