import type * as mysql from 'mysql2';
import { type Connection, promised } from '../driver';
import type { StatementText } from '../errors';
import type { Query } from '../query';
import { isAboutPreparing, type MysqlError, NOT_PREPARABLE, placeholderCountError } from './mysql-errors';
import type { MysqlLink } from './mysql-link';
import type { Handle } from './mysql-statements';
import { clearerError, sampleTextOf } from './mysql-text';

type Description = Pick<Handle, 'columns' | 'parameters'>;

/** Prepares a text and lets go of it. An error is thrown, unless `excuse` has something to give in its place. */
function prepareOnce<T>(
  link: MysqlLink,
  subject: StatementText,
  text: string,
  excuse: (error: MysqlError) => T | undefined,
  reported = (error: MysqlError): MysqlError => error,
): Promise<Description | T> {
  return promised<Description | T>((done) => {
    if (!link.start(subject, done)) return;
    link.client.prepare(text, (error: MysqlError | null, handle) => {
      const outcome = error ? excuse(error) : (handle as unknown as Description);
      if (error && !outcome) return link.fail(reported(error));
      if (!error) handle.close();
      if (link.finish()) done(outcome!);
    });
  });
}

/** The columns of a statement, which is not run. One that would be sent as text is prepared with made-up values. */
export async function describeQuery(
  connection: Connection,
  link: MysqlLink,
  query: Query,
): Promise<mysql.FieldPacket[]> {
  const first = await prepareOnce(link, query, query.sql, (refusal) =>
    isAboutPreparing(refusal, query) ? { refusal } : undefined,
  );
  if ('columns' in first) {
    const { length } = first.parameters;
    if (length !== query.values.length) throw placeholderCountError(query, length);
    return first.columns;
  }
  const { refusal } = first;
  if (refusal.errno === NOT_PREPARABLE) return [];
  const text = await sampleTextOf(connection, query, refusal);
  const { columns } = await prepareOnce(
    link,
    query,
    text,
    ({ errno }) => (errno === NOT_PREPARABLE ? { columns: [] } : undefined),
    (error) => clearerError(error, { text, refusal }, query),
  );
  return columns;
}
