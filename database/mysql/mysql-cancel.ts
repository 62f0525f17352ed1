// `KILL QUERY` takes a number that means another session on each server, and an address may lead to several.
import { messageOf } from '../../support';
import type { Connection } from '../driver';
import { hasErrorNumber, UNKNOWN_THREAD } from './mysql-errors';
import { firstRowOf, runCommand } from './mysql-session';

const MAX_CONNECTIONS = 5;

/**
 * An expression for what tells a session from any other: its server, and its client's address and port as that server
 * sees them. It is in hexadecimal, so that it reads the same in each character set.
 */
function fingerprintOf(id: number): string {
  const parts = '@@hostname, @@port, @@server_id, @@datadir, USER, HOST';
  return `(SELECT HEX(CONCAT_WS(' ', ${parts})) FROM information_schema.PROCESSLIST WHERE ID = ${id})`;
}

/** A session as it described itself. */
export interface Identity {
  readonly id: number;
  readonly version: string;
  /** An error if the server could not tell. */
  readonly fingerprint: string | Error;
  /** The server drops a connection that sends it a packet of this size. */
  readonly maxPacketBytes?: number;
}

/** `id` is from the server's greeting. A proxy greets with a number of its own, which no server can vouch for. */
export async function identify(connection: Connection, id: number): Promise<Identity> {
  try {
    const sql = `SELECT VERSION(), CONNECTION_ID(), ${fingerprintOf(id)}, @@max_allowed_packet LIMIT 1`;
    const [version, ownId, fingerprint, maxPacket] = await firstRowOf(connection, sql);
    const isOwn = Number(ownId) === id && typeof fingerprint === 'string';
    return {
      id,
      version: String(version),
      fingerprint: isOwn ? fingerprint : new Error('a proxy hides its number'),
      maxPacketBytes: Number(maxPacket) || Infinity,
    };
  } catch (error) {
    if (connection.state === 'lost') throw error;
    const [version] = await firstRowOf(connection, 'SELECT VERSION() LIMIT 1');
    return { id, version: String(version), fingerprint: error as Error };
  }
}

/** Stops the session's statement, over the first new connection that reaches the server which has that session. */
export async function cancelStatement({ id, fingerprint }: Identity, open: () => Promise<Connection>): Promise<void> {
  if (typeof fingerprint !== 'string') {
    throw new Error(`its session cannot be told from others: ${messageOf(fingerprint)}`, { cause: fingerprint });
  }
  for (let attempt = 0; attempt < MAX_CONNECTIONS; attempt++) {
    const connection = await open();
    try {
      const [found] = await firstRowOf(connection, `SELECT ${fingerprintOf(id)} LIMIT 1`);
      if (found === fingerprint) return await runCommand(connection, `KILL QUERY ${id}`);
    } catch (error) {
      if (hasErrorNumber(error, UNKNOWN_THREAD)) return;
      throw error;
    } finally {
      await connection.close();
    }
  }
  throw new Error(`none of ${MAX_CONNECTIONS} new connections reached a server that has its session.`);
}
