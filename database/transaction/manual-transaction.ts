import { currentAbort } from '../abort';
import type { DataSource } from '../data-source';
import { TransactionEndedError } from '../errors';
import type { PooledDataSource } from '../pooled-data-source';
import type { Query, QueryResult, QueryRunner, ResultSet } from '../query';
import { endsTransaction, isRead } from '../sql/statement-kind';
import { definitionOf, type TransactionDefinition, type TransactionOptions } from './definition';
import { withCallerStack } from './run-in-scope';
import { TransactionScope } from './scope';

type ManualOptions = Pick<TransactionOptions, 'isolation' | 'timeout'> & { readonly name: string };

/** Calls `use` once `ready` has resolved. The caller's signal ends that wait, and `use` is then refused by itself. */
function after<T, R>(ready: Promise<T>, use: (value: T) => R | Promise<R>): Promise<R> {
  const abort = currentAbort();
  if (!abort) return ready.then(use);
  let isWaiting = true;
  const result = ready.then((value) => {
    isWaiting = false;
    return use(value);
  });
  return abort.race(result, () => isWaiting);
}

/** One transaction that its user ends by hand. It begins with its first statement, and is not the ambient one. */
export class ManualTransaction implements QueryRunner {
  readonly #dataSource: PooledDataSource;
  readonly #name: string;
  readonly #definition: TransactionDefinition;
  /** That of the code which made it. The signal of one statement is not the transaction's. */
  readonly #abort = currentAbort();
  /** Settles when the statements that ran before BEGIN have. */
  #beforeBegin: Promise<unknown> = Promise.resolve();
  #scope: Promise<TransactionScope> | undefined;
  #ended = false;

  constructor(dataSource: PooledDataSource, options: ManualOptions) {
    this.#dataSource = dataSource;
    this.#name = options.name;
    this.#definition = definitionOf(options);
  }

  execute(query: Query): Promise<QueryResult> {
    if (this.#ended) return Promise.reject(this.#endedError(query.id));
    if (this.#needsTransaction(query)) return after(this.#begun(), (scope) => scope.execute(query));
    const result = after(this.#beforeBegin, () => this.#dataSource.execute(query));
    this.#beforeBegin = Promise.allSettled([this.#beforeBegin, result]).then(() => undefined);
    return result;
  }

  async *stream(query: Query): AsyncIterable<ResultSet> {
    if (this.#ended) throw this.#endedError(query.id);
    yield* await after(this.#begun(), (scope) => scope.stream(query));
  }

  /** A part of this transaction under a savepoint, which is ended by hand too. */
  nested(name: string): ManualTransaction {
    if (this.#ended) throw this.#endedError(name);
    const part = new ManualTransaction(this.#dataSource, { name });
    part.#scope = this.#begun().then((scope) => scope.nest(name));
    // Its first statement reports a failure to begin.
    part.#beforeBegin = Promise.allSettled([part.#scope]);
    return part;
  }

  commit(): Promise<void> {
    return this.#end(true);
  }

  rollback(): Promise<void> {
    return this.#end(false);
  }

  /**
   * Until there is a transaction, MySQL's DDL can do no harm by committing. And on SQLite, a session that has
   * only read should not keep every writer waiting.
   */
  #needsTransaction({ sql }: Query): boolean {
    const { dialect, primary } = this.#dataSource;
    if (this.#scope) return true;
    if (endsTransaction(sql, dialect.syntax)) return false;
    return !(primary.driver.singleWriter && this.#definition.isolation === 'DEFAULT' && isRead(sql, dialect.syntax));
  }

  #begun(): Promise<TransactionScope> {
    this.#scope ??= this.#beforeBegin.then(() =>
      TransactionScope.begin(this.#dataSource, this.#name, this.#definition, this.#abort),
    );
    return this.#scope;
  }

  async #end(commit: boolean): Promise<void> {
    if (this.#ended && commit) throw this.#endedError('commit');
    this.#ended = true;
    // If it could not begin, its first statement has said so, and there is nothing to roll back.
    const scope = await (commit ? this.#scope : this.#scope?.catch(() => undefined));
    if (!scope) return void (await this.#beforeBegin);
    if (scope.hasEnded) return void (await scope.end(false));
    const aborted = commit ? currentAbort()?.error : undefined;
    const { error = aborted } = await scope.end(commit && !aborted);
    if (error) throw withCallerStack(error);
  }

  #endedError(subject: string): TransactionEndedError {
    return new TransactionEndedError(
      `${subject} has no effect, because the transaction of ${this.#name} has already ended.`,
    );
  }
}

export function beginTransaction(dataSource: Pick<DataSource, 'resolve'>, options: ManualOptions): ManualTransaction {
  return new ManualTransaction(dataSource.resolve(), options);
}
