import type * as mysql from 'mysql2';
import { endsTransaction, mayCommit } from '../sql/statement-kind';

/**
 * A node also refuses each statement within a trigger or a function, when the one around it is half done. MariaDB
 * then adds a note that says where. Other servers, and sessions without notes, cannot tell the two apart.
 */
const REFUSED_AT_ONCE = "SELECT 1 FROM DUAL WHERE @@warning_count = 1 AND @@sql_notes AND @@version LIKE '%MariaDB%'";

/** Call right after a Galera node has refused this statement as not ready. What is not certain counts as run. */
export function askWhetherItRan(client: mysql.Connection, sql: string, done: (mayHaveRun: boolean) => void): void {
  if (mayCommit(sql, 'mysql') || endsTransaction(sql, 'mysql')) return done(true);
  client.query<mysql.RowDataPacket[]>(REFUSED_AT_ONCE, (error, rows) => done(error !== null || rows.length === 0));
}
