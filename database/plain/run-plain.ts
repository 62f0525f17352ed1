import { BeanbatisError, ConfigurationError, didYouMean } from '../../support';
import type { Dialect } from '../dialect';
import { InvalidDataAccessApiUsageError } from '../errors';
import type { PooledDataSource } from '../pooled-data-source';
import type { Query, QueryResult, QueryRunner } from '../query';
import { isRead } from '../sql/statement-kind';
import { StatementLog } from '../statement-log';
import { checkGuard, currentScope } from '../transaction/context';
import { noteWrite } from '../transaction/joined-call';
import { checkAdvised } from '../transaction/unadvised';
import { countWrite } from '../write-count';
import { withBindableValues } from './bindable';
import { expandLists } from './in-lists';
import { checkTemplate, withOwnPlaceholders } from './placeholders';
import { resultOf, type QueryOptions, type SqlResult } from './rows';
import type { Text } from './text';

/** A data source. One that a user has written has no `resolve`. */
export interface Source {
  resolve?(): PooledDataSource;
}

const OPTIONS = ['arrays', 'dateStrings', 'jsonStrings'];

function targetOf(source: Source, id: string): PooledDataSource {
  if (source.resolve) return source.resolve();
  throw new ConfigurationError(`${id} needs a data source that createDataSource has made. A fake must override it.`);
}

const logs = new Map<string, StatementLog>();

function execute(runner: QueryRunner, query: Query, writes: boolean): Promise<QueryResult> {
  const kind = writes ? 'update' : 'select';
  const key = `${kind} ${query.id}`;
  const log = logs.get(key) ?? new StatementLog(query.id, kind, {});
  logs.set(key, log);
  return log.isWatched ? log.execute(runner, query) : runner.execute(query);
}

function send(target: PooledDataSource, query: Query): Promise<QueryResult> {
  const scope = currentScope(target, query.id);
  checkGuard(query.id, scope !== undefined);
  const writes = !isRead(query.sql, target.dialect.syntax);
  if (writes) countWrite();
  if (!scope) return execute(target, query, writes);
  if (writes) noteWrite(scope.transaction);
  return scope.resources.admit(writes, () => execute(scope, query, writes));
}

async function run<Row>(
  target: PooledDataSource,
  prepare: (dialect: Dialect) => Query,
  options: QueryOptions,
): Promise<SqlResult<Row>> {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) {
    throw new ConfigurationError(
      `The option ${unknown} of dataSource.query is unknown.${didYouMean(unknown, OPTIONS)}`,
    );
  }
  const query = withBindableValues(prepare(target.dialect), target.dialect);
  try {
    return resultOf(query, await send(target, query), options);
  } catch (error) {
    // A driver's error was made in a socket's callback, from where no stack reaches the caller.
    if (error instanceof BeanbatisError) Error.captureStackTrace(error);
    throw error;
  }
}

export async function runTemplate<Row>(
  source: Source,
  text: Text,
  options: QueryOptions = {},
): Promise<SqlResult<Row>> {
  const query = { id: 'dataSource.sql', sql: text.sql, placeholders: text.placeholders, values: text.values };
  const prepare = (dialect: Dialect): Query => {
    checkTemplate(query, dialect);
    return expandLists(query, dialect, true);
  };
  checkAdvised(source);
  return await run(targetOf(source, query.id), prepare, options);
}

export async function runText<Row>(
  source: Source,
  sql: string,
  values: readonly unknown[],
  options: QueryOptions = {},
): Promise<SqlResult<Row>> {
  const id = 'dataSource.query';
  if (typeof sql !== 'string' || !Array.isArray(values)) {
    throw new InvalidDataAccessApiUsageError(
      `${id} takes a string and an array of values, or else a dataSource.sql template and no values.`,
    );
  }
  // A query builder writes `in ($1, $2)` to compare with two arrays.
  const prepare = (dialect: Dialect): Query =>
    expandLists(withOwnPlaceholders({ id, sql }, values, dialect), dialect, false);
  checkAdvised(source);
  return await run(targetOf(source, id), prepare, options);
}
