import type * as mysql from 'mysql2';
import { promised } from '../driver';
import type { Query } from '../query';
import type { MysqlLink } from './mysql-link';

const BINARY_CHARSET = 63;

/** Sends a statement byte for byte. mysql2 takes only text, but under the binary character set it writes each character as one byte. */
export function executeBytes(link: MysqlLink, query: Query, bytes: Buffer): Promise<undefined> {
  const { config } = link.client;
  const { charsetNumber } = config;
  return promised((done) => {
    if (!link.start(query, done)) return;
    config.charsetNumber = BINARY_CHARSET;
    link.client.query(bytes.toString('latin1'), (error, result: unknown) => {
      // mysql2 changes it too, if the statement has set another.
      if (config.charsetNumber === BINARY_CHARSET) config.charsetNumber = charsetNumber;
      if (error) return link.fail(error);
      // A procedure's status comes after its rows. A select has none.
      const last: unknown = Array.isArray(result) ? result.at(-1) : result;
      if (last && !Array.isArray(last)) link.noteStatus(last as mysql.ResultSetHeader);
      if (link.finish()) done(undefined);
    });
  });
}
