import type { TimeZone } from '../../database/dialect';
import type { QueryResult, QueryRunner } from '../../database/query';
import { beginTransaction } from '../../database/transaction/manual-transaction';
import { about, ExecutorError } from '../errors';
import { MethodArguments } from '../sql/call-values';
import type { SelectKey } from '../statements/statement';
import type { Executor } from './executor';
import { columnOf, destinationsOf, outputReader, setAt } from './outputs';

/**
 * Sets the keys that a `<selectKey>` found, and gives the parameter for the write.
 * A key with no object to go to becomes one more named argument, which the write's SQL can use.
 */
export function applyKeys(
  { query, keys }: SelectKey,
  { resultSets: [set] }: QueryResult,
  parameter: unknown,
  zone: TimeZone,
): unknown {
  const fail = (complaint: string): Error => new ExecutorError(about(query, `${complaint}.`));
  const [row, second] = set?.rows ?? [];
  if (!set || !row || second) throw fail(`must find one row, but found ${set?.rows.length ?? 0}`);

  let extended = parameter;
  for (const key of keys) {
    const named = columnOf(key, set.columns);
    if (named < 0 && keys.length > 1) throw fail(`has no column ${key.column ?? key.property}`);
    const index = Math.max(named, 0);
    const value = outputReader(query, key, set.columns[index]!, zone)(row[index]);
    const destinations = destinationsOf(parameter, key.property);
    for (const destination of destinations) setAt(destination, value);
    if (destinations.length === 0) extended = withArgument(extended, key.property, value);
  }
  return extended;
}

function withArgument(parameter: unknown, name: string, value: unknown): MethodArguments {
  const given = parameter instanceof MethodArguments ? parameter : { names: ['value'], values: [parameter] };
  const at = given.names.indexOf(name);
  if (at >= 0) return new MethodArguments(given.names, given.values.with(at, value));
  return new MethodArguments([...given.names, name], [...given.values, value]);
}

/** Runs statements on one connection, with none between them, as `select last_insert_id()` needs. */
export function onOneConnection<T>(
  { dataSource, runner, session }: Executor,
  name: string,
  work: (runner: QueryRunner) => Promise<T>,
): Promise<T> {
  const inOwnTransaction = async (): Promise<T> => {
    const transaction = beginTransaction(dataSource, { name });
    const result = await work(transaction).catch(async (error: unknown) => {
      await transaction.rollback();
      throw error;
    });
    await transaction.commit();
    return result;
  };
  const run = runner === dataSource ? inOwnTransaction : (): Promise<T> => work(runner);
  return session ? session.queue.inTurn(run) : run();
}
