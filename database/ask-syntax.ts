import type { Dialect } from './dialect';
import { promised } from './done';
import type { Connection } from './driver';
import { plainQuery, type QueryResult } from './query';
import type { ExactSyntax } from './sql/syntax';

/** How this connection's session reads quotes. */
export async function askSyntax(connection: Connection, name: Dialect['name']): Promise<ExactSyntax> {
  if (name === 'sqlite') return name;
  const sql = name === 'mysql' ? 'SELECT @@sql_mode' : 'SHOW standard_conforming_strings';
  const { resultSets } = await promised<QueryResult>((done) => connection.execute(plainQuery(sql, sql), done));
  const answer = String(resultSets[0]?.rows[0]?.[0]);
  if (name === 'postgresql') return answer === 'off' ? 'postgresql backslash_escapes' : 'postgresql default';
  const modes = ['ANSI_QUOTES', 'NO_BACKSLASH_ESCAPES'].filter((mode) => answer.includes(mode));
  return `mysql ${modes.join(' ').toLowerCase() || 'default'}` as ExactSyntax;
}
