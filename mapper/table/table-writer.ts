// The writes of a table that are more than sending one statement. Each step is still an ordinary statement.
import { DuplicateKeyError } from '../../database/errors';
import { located } from '../../support';
import { writeThroughCache } from '../executor/caching';
import type { Executor } from '../executor/executor';
import { write } from '../executor/write';
import { MethodArguments } from '../sql/call-values';
import type { Statement } from '../statements/statement';
import { fieldOf } from './filters';
import { runsOf } from './insert-batch';
import type { TableColumn, TableModel } from './table-model';
import { TableSql } from './table-sql';
import { isInserted, mayBeGenerated } from './writes';
import { OptimisticLockingFailureError } from '../errors';
import { atomically } from '../session/atomically';

type Row = Record<string, unknown>;

function send(
  executor: Executor,
  statement: Statement,
  name: string,
  value: unknown,
  batched = false,
): Promise<number> {
  const parameter = new MethodArguments([name], [value]);
  return write(executor, { statement, parameter, dialect: executor.dataSource.dialect }, batched, Number);
}

export class TableWriter {
  readonly #table: TableModel;
  /** The mapper's name, for messages. */
  readonly #mapper: string;
  readonly #statementOf: (method: string) => Statement;
  readonly #inserts = new Map<string, Statement>();

  constructor(table: TableModel, mapper: string, statementOf: (method: string) => Statement) {
    this.#table = table;
    this.#mapper = mapper;
    this.#statementOf = statementOf;
  }

  insert(executor: Executor, given: unknown, batched: boolean): Promise<number> {
    const row = this.#arguments('insert').row(given);
    return send(executor, this.#insertFor(executor, 'insert', row), 'row', row, batched);
  }

  async insertBatch(executor: Executor, given: unknown, batched: boolean): Promise<number> {
    const check = this.#arguments('insertBatch');
    const rows = check.list(given, 'rows').map((row) => check.row(row));
    const runs = [...runsOf(rows, this.#table, executor.dataSource.dialect)];
    const sendRun = (on: Executor, run: readonly object[], isHeld = false): Promise<number> =>
      send(on, this.#insertFor(on, 'insertBatch', run[0]!), 'rows', run, isHeld);
    if (runs.length === 0) return 0;
    if (runs.length === 1) return sendRun(executor, runs[0]!, batched);

    const sendAll = async (on: Executor): Promise<number> => {
      let count = 0;
      for (const run of runs) count += await sendRun(on, run);
      return count;
    };
    const keyless = rows.flatMap((row) =>
      this.#openKey(executor, row).map((column) => ({ row, column, was: fieldOf(row, column) })),
    );
    const statement = this.#statementOf('insertBatch');
    try {
      return await writeThroughCache(executor, statement, () => atomically(executor, statement.id, sendAll));
    } catch (error) {
      // The rows of the earlier statements are gone, and so their keys name nothing.
      for (const { row, column, was } of keyless) {
        if (was === undefined) Reflect.deleteProperty(row, column.field);
        else Reflect.set(row, column.field, was);
      }
      throw error;
    }
  }

  /** For a table with a version. It is never held back in a batch, since its caller must learn whether it matched. */
  async updateById(executor: Executor, given: unknown): Promise<number> {
    const patch = this.#arguments('updateById').row(given);
    const count = await this.#update(executor, patch);
    if (count === 0) throw this.#lockingFailure('updateById');
    return count;
  }

  /**
   * Not the database's own upsert: that wants a whole row even to change one column, and MySQL's would update a row
   * that has another key but the same value in some unique column. `isThere` looks the row up by its key.
   */
  async insertOrUpdate(
    executor: Executor,
    given: unknown,
    isThere: (id: unknown) => Promise<boolean>,
  ): Promise<number> {
    const { key, version } = this.#table;
    const row = this.#arguments('insertOrUpdate').row(given);
    const insert = (method: string): Promise<number> =>
      send(executor, this.#insertFor(executor, method, row), 'row', row);
    const hasKey = key.every((column) => isInserted(this.#table, row, column));
    const isNew = !hasKey || (version !== undefined && fieldOf(row, version) == null);
    if (isNew) return insert('insert');

    let duplicate: DuplicateKeyError | undefined;
    const insertIfFree = (): Promise<number> =>
      insert('insertOrUpdate').catch((error: unknown) => {
        // On PostgreSQL the statement passes over a key that is taken, so this is about another column.
        if (!(error instanceof DuplicateKeyError) || executor.dataSource.dialect.name === 'postgresql') throw error;
        duplicate = error;
        return 0;
      });
    // The second update is for a row that someone else has inserted since the first.
    const count = (await this.#update(executor, row)) || (await insertIfFree()) || (await this.#update(executor, row));
    if (count > 0) return count;

    if (await isThere(key.length > 1 ? row : fieldOf(row, key[0]!))) {
      if (version) throw this.#lockingFailure('insertOrUpdate');
      return 0;
    }
    // Another unique column is in the way, or a row that is softly deleted. The database says which.
    if (duplicate) throw duplicate;
    return insert('insert');
  }

  async #update(executor: Executor, patch: object): Promise<number> {
    const { version } = this.#table;
    const before = version && (fieldOf(patch, version) as number | bigint);
    if (version && Object.isFrozen(patch)) {
      throw this.#arguments('updateById').error(`cannot raise the ${version.field} of a frozen object. Pass a copy.`);
    }
    const count = await send(executor, this.#statementOf('updateById'), 'patch', patch);
    if (count > 0 && version) (patch as Row)[version.field] = typeof before === 'bigint' ? before + 1n : before! + 1;
    return count;
  }

  /** The key columns that the row leaves to the database. */
  #openKey({ dataSource }: Executor, row: object): TableColumn[] {
    return this.#table.key.filter((column) => mayBeGenerated(this.#table, row, column, dataSource.dialect));
  }

  /** The statement, asking the database only for the key fields that the row lacks. */
  #insertFor(executor: Executor, method: string, row: object): Statement {
    const statement = this.#statementOf(method);
    const missing = this.#openKey(executor, row).map(({ field }) => field);
    if (missing.length === this.#table.key.length) return statement;
    const variant = `${method} ${missing.join()}`;
    if (!this.#inserts.has(variant)) {
      const generatedKeys = statement.generatedKeys.filter(({ property }) => missing.includes(property));
      const keyColumns = generatedKeys.length > 0 ? generatedKeys.flatMap(({ column }) => column ?? []) : undefined;
      this.#inserts.set(variant, {
        ...statement,
        generatedKeys,
        queryOptions: { ...statement.queryOptions, keyColumns },
      });
    }
    return this.#inserts.get(variant)!;
  }

  #arguments(method: string): TableSql {
    return new TableSql(this.#table, `${this.#mapper}.${method}`, undefined, 'any');
  }

  #lockingFailure(method: string): OptimisticLockingFailureError {
    const { origin, version } = this.#table;
    const message = `${this.#mapper}.${method} found no row with this key and ${version?.field}. Someone has changed or deleted it since it was read.`;
    return new OptimisticLockingFailureError(located(origin, message), { statementId: this.#statementOf(method).id });
  }
}
