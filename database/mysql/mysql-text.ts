// A statement as text, for when the server will not prepare it.
import { askSyntax, type Connection } from '../driver';
import { BadSqlGrammarError, statementError } from '../errors';
import { type Query, TypedValue } from '../query';
import type { ExactSyntax } from '../sql/syntax';
import type { Zone } from '../time-zone';
import { type MysqlError, SYNTAX_ERROR } from './mysql-errors';
import { spellingOf } from './mysql-kinds';
import { literalOf, type Place, placesOf, sampleOf, withLiterals } from './mysql-literals';
import { runCommand } from './mysql-session';

export interface TextStatement {
  readonly text: string;
  /** Why it was not prepared. */
  readonly refusal?: MysqlError | undefined;
  /** The select that gives a procedure's OUT parameters. */
  readonly outs?: string | undefined;
}

const BEYOND_ASCII = /[^\0-\x7f]/;

function checkedPlacesOf(query: Query, syntax: ExactSyntax, refusal: MysqlError): Place[] {
  const places = placesOf(query, syntax);
  if (places) return places;
  const reason =
    `the server did not prepare it (${refusal.message}), and its values cannot be written into it safely. ` +
    "Look for a #{} that stands in quotes, brackets or a comment under the session's sql_mode.";
  throw statementError(BadSqlGrammarError, query, reason);
}

/**
 * Tells how the session will read these texts. Only a backslash depends on the mode, and only what is beyond ASCII on
 * the character set. Any statement may have changed either, and the status flags do not tell: on MariaDB they keep
 * showing a mode that a procedure has set, after the session has gone back to its own.
 */
async function syntaxFor(connection: Connection, texts: readonly string[]): Promise<ExactSyntax> {
  // In GBK or Shift JIS, a character can swallow the backslash or the backtick after it.
  if (texts.some((text) => BEYOND_ASCII.test(text))) await runCommand(connection, 'SET character_set_client = utf8mb4');
  return texts.some((text) => text.includes('\\')) ? askSyntax(connection, 'mysql') : 'mysql default';
}

/** The same, for these statements with their values written into them. */
export function syntaxOfQueries(connection: Connection, queries: readonly Query[], zone: Zone): Promise<ExactSyntax> {
  const texts = new Set<string>();
  for (const { sql, values } of queries) {
    texts.add(sql);
    for (const value of values) {
      if (typeof value === 'string' || value instanceof TypedValue) texts.add(spellingOf(value, zone));
    }
  }
  return syntaxFor(connection, [...texts]);
}

/** The text is right only as the connection's next statement. */
export async function textStatementOf(
  connection: Connection,
  query: Query,
  zone: Zone,
  refusal: MysqlError,
): Promise<TextStatement> {
  const { sql, values, modes = [] } = query;
  const syntax = await syntaxOfQueries(connection, [query], zone);
  const places = checkedPlacesOf(query, syntax, refusal);
  const literals = places.map((place, index) => literalOf(values[index], place, syntax, zone));

  // Without a prepared statement, only a variable can take what a procedure gives.
  const variables: string[] = [];
  const assignments: string[] = [];
  for (const [index, mode] of modes.entries()) {
    if (mode === 'IN') continue;
    const variable = `@beanbatis_out_${index}`;
    variables.push(variable);
    assignments.push(`${variable} = ${literals[index]}`);
    literals[index] = variable;
  }
  const text = withLiterals(sql, places, literals);
  if (variables.length === 0) return { text, refusal };
  await runCommand(connection, `SET ${assignments.join(', ')}`);
  return { text, refusal, outs: `SELECT ${variables.join(', ')} LIMIT 1` };
}

/** The statement with made-up values, which the server can prepare in its place. */
export async function sampleTextOf(connection: Connection, query: Query, refusal: MysqlError): Promise<string> {
  const { sql, values } = query;
  const places = checkedPlacesOf(query, await syntaxFor(connection, [sql]), refusal);
  const samples = places.map((place, index) => sampleOf(values[index], place, sql));
  return withLiterals(sql, places, samples);
}

/**
 * The error to report of a text. Where both forms have a syntax error at one place, it is that of the prepared form,
 * which quotes the SQL as it was written. One that begins at a placeholder says nothing of the real mistake.
 */
export function clearerError(error: MysqlError, { refusal }: TextStatement, { sql }: Query): MysqlError {
  // mysql2 adds the text, and with it all the values would reach the logs.
  Object.assign(error, { sql });
  if (error.errno !== SYNTAX_ERROR || refusal?.errno !== SYNTAX_ERROR) return error;
  const [beforeValues = ''] = refusal.message.split('?');
  return error.message.startsWith(beforeValues) && !beforeValues.endsWith(" near '") ? refusal : error;
}
