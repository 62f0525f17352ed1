// Sends a statement byte for byte, though mysql2 takes only text.
import { isUtf8 } from 'node:buffer';
import type * as mysql from 'mysql2';
import { promised } from '../driver';
import { InvalidDataAccessApiUsageError, type StatementText } from '../errors';
import { BINARY_CHARSET } from './mysql-columns';
import type { MysqlLink } from './mysql-link';

/** Any other encoding than the one that is meant gives this letter another length, or other bytes. */
const PROBE = Buffer.from("SELECT HEX(_binary'é') = 'C3A9' LIMIT 1");

type Send = (link: MysqlLink, subject: StatementText, bytes: Buffer) => Promise<unknown>;

/** Whether `byInternals` works, for each connection that has tried it. */
const proven = new WeakMap<MysqlLink, boolean>();

function sendText(link: MysqlLink, subject: StatementText, text: string, onAnswer?: () => void): Promise<unknown> {
  return promised((done) => {
    if (!link.start(subject, done)) return;
    link.client.query(text, (error, result: unknown) => {
      onAnswer?.();
      if (error) return link.fail(error);
      // A procedure's status comes after its rows. A select has none.
      const last: unknown = Array.isArray(result) ? result.at(-1) : result;
      if (last && !Array.isArray(last)) link.noteStatus(last as mysql.ResultSetHeader);
      if (link.finish()) done(last);
    });
  });
}

/** Under the binary character set, mysql2 writes each character as one byte. */
const byInternals: Send = (link, subject, bytes) => {
  const { config = {} } = link.client as Partial<mysql.Connection>;
  const { charsetNumber } = config;
  Reflect.set(config, 'charsetNumber', BINARY_CHARSET);
  return sendText(link, subject, bytes.toString('latin1'), () => {
    // mysql2 changes it too, if the statement has set another.
    if (config.charsetNumber === BINARY_CHARSET) Reflect.set(config, 'charsetNumber', charsetNumber);
  });
};

/** This keeps only UTF-8, and only while mysql2 takes the session to speak it. */
const byPublicApi: Send = (link, subject, bytes) => sendText(link, subject, bytes.toString());

async function keepsBytes(send: Send, link: MysqlLink, subject: StatementText): Promise<boolean> {
  const row = await send(link, subject, PROBE);
  return Array.isArray(row) && Number(row[0]) === 1;
}

export async function executeBytes(link: MysqlLink, subject: StatementText, bytes: Buffer): Promise<unknown> {
  if (!proven.has(link)) proven.set(link, await keepsBytes(byInternals, link, subject));
  if (proven.get(link)) return byInternals(link, subject, bytes);
  if (isUtf8(bytes) && (await keepsBytes(byPublicApi, link, subject))) return byPublicApi(link, subject, bytes);
  throw new InvalidDataAccessApiUsageError(
    `${subject.id} was not run, because this version of mysql2 is not built as beanbatis expects, and would change ` +
      'its bytes. Write them in hexadecimal, as mysqldump --hex-blob does, and the rest of the script in UTF-8.',
    { statementId: subject.id },
  );
}
