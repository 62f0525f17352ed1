import { escape } from 'mysql2';
import { type Connection, type Done, promised } from '../driver';
import { log } from '../log';
import { plainQuery, type QueryResult } from '../query';
import type { ServerSettings } from '../server-settings';
import { splitStatements } from '../sql/split-statements';
import type { Zone } from '../time-zone';
import type { UrlParameters } from '../url/parameters';
import { hasErrorNumber, UNKNOWN_SAVEPOINT, UNKNOWN_TIME_ZONE } from './mysql-errors';

const QUARTER_YEAR_MS = 91 * 86_400_000;

export function runCommand(connection: Connection, sql: string): Promise<undefined> {
  return promised((done) => connection.command(sql, done));
}

export async function firstRowOf(connection: Connection, sql: string): Promise<unknown[]> {
  const { resultSets } = await promised<QueryResult>((done) => connection.execute(plainQuery(sql, sql), done));
  return resultSets[0]?.rows[0] ?? [];
}

/**
 * Whatever the tables use, the connection speaks Unicode, and the server converts. Some servers ignore what the
 * handshake asks for. With no collation named, it is the server's default for utf8mb4, which JDBC gets too.
 */
function namesClause(parameters: UrlParameters): string {
  const [, collation] = /^utf8(?:mb[34])?(_\w+)$/i.exec(parameters.text('connectionCollation', 'charset') ?? '') ?? [];
  const asked = parameters.text('connectionCollation');
  if (asked && !collation) {
    const problem = `connectionCollation=${asked} in the database URL has no effect, since connections speak utf8mb4.`;
    log.log('warn', `${problem} Name one of its collations, such as utf8mb4_bin.`);
  }
  return collation ? `NAMES utf8mb4 COLLATE utf8mb4${collation}` : 'NAMES utf8mb4';
}

function changesClocks(zone: Zone): boolean {
  const offsets = [0, 1, 2, 3].map((quarters) => zone.offsetAt(Date.now() + quarters * QUARTER_YEAR_MS));
  return new Set(offsets).size > 1;
}

/** Gives the function that makes each new connection's session what the driver expects. */
export function sessionSetUp({ address, zone, parameters }: ServerSettings): (connection: Connection) => Promise<void> {
  const given = parameters.text('sessionVariables') ?? '';
  // JDBC takes semicolons between them too.
  const sessionVariables = [...splitStatements(given, () => 'mysql default')]
    .map(({ start, end }) => given.slice(start, end))
    .join(', ');
  // With the default net_write_timeout, the server drops a cursor whose reader pauses for a minute.
  const basics = `SET ${namesClause(parameters)}, autocommit = 1, net_write_timeout = 3600`;
  const setsZone = parameters.flag('forceConnectionTimeZoneToSession') ?? true;
  let hasWarned = false;

  function warnOfMissingZone(): void {
    if (hasWarned || !changesClocks(zone)) return;
    hasWarned = true;
    const problem = `${address} does not know the zone ${zone.name}, and gets its present offset.`;
    log.log('warn', `${problem} TIMESTAMP values from another season are an hour off. Load the server's zone tables.`);
  }

  async function setBasicsAndZone(connection: Connection): Promise<void> {
    const setWith = (timeZone: string): Promise<undefined> =>
      runCommand(connection, `${basics}, time_zone = ${escape(timeZone)}`);
    const offset = zone.offsetText(Date.now());
    try {
      await setWith(zone.name ?? offset);
    } catch (error) {
      if (!zone.name || !hasErrorNumber(error, UNKNOWN_TIME_ZONE)) throw error;
      warnOfMissingZone();
      await setWith(offset);
    }
  }

  return async (connection) => {
    await (setsZone ? setBasicsAndZone(connection) : runCommand(connection, basics));
    if (sessionVariables) await runCommand(connection, `SET ${sessionVariables}`);
  };
}

/**
 * Runs a statement that may commit, in a transaction. After a procedure's START TRANSACTION the server is still in a
 * transaction, but in another: only a savepoint that has vanished shows that. The connection is then left idle.
 */
export async function runGuarded(connection: Connection, run: (done: Done<QueryResult>) => void): Promise<QueryResult> {
  await runCommand(connection, 'SAVEPOINT beanbatis_call');
  try {
    return await promised(run);
  } finally {
    if (connection.state === 'open') await endIfReplaced(connection);
  }
}

async function endIfReplaced(connection: Connection): Promise<void> {
  try {
    await runCommand(connection, 'RELEASE SAVEPOINT beanbatis_call');
  } catch (error) {
    if (!hasErrorNumber(error, UNKNOWN_SAVEPOINT)) throw error;
    await runCommand(connection, 'ROLLBACK');
  }
}
