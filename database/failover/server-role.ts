// Asks a server what it is at this moment, and compares that with what the URL wants.
import type { Dialect } from '../dialect';
import { type Connection, promised } from '../driver';
import { plainQuery, type QueryResult } from '../query';
import type { ServerKind, Target } from '../url/host-choice';

interface ServerRole {
  readonly isStandby: boolean;
  /** Why it takes no writes. */
  readonly readOnly?: string | undefined;
  /** Why it can serve nobody. */
  readonly unready?: string | undefined;
  /** Why another that fits would be better. */
  readonly drawback?: string | undefined;
}

/** Why a host is not what is wanted. */
export interface Objection {
  readonly reason: string;
  /** Whether it may be used when there is no better one. */
  readonly willDo: boolean;
}

const READ_ONLY_VARIABLES = ['read_only', 'innodb_read_only', 'tx_read_only', 'transaction_read_only'];
const GALERA_VARIABLES = ['wsrep_on', 'wsrep_reject_queries'];
const GALERA_STATUS = ['wsrep_ready', 'wsrep_cluster_status', 'wsrep_local_state'];
const DONOR = '2';
const SYNCED = '4';

async function rowsOf(connection: Connection, sql: string): Promise<string[][]> {
  const query = plainQuery('Asking for its role', sql);
  const { resultSets } = await promised<QueryResult>((done) => connection.execute(query, done));
  return (resultSets[0]?.rows ?? []).map((row) => row.map(String));
}

/** Unlike a select, SHOW works on a node that is not ready, and leaves out the names that a server lacks. */
async function show(connection: Connection, what: string, names: readonly string[]): Promise<Map<string, string>> {
  const rows = await rowsOf(connection, `SHOW GLOBAL ${what} WHERE Variable_name IN ('${names.join("', '")}')`);
  return new Map(rows.map(([name = '', value = '']) => [name.toLowerCase(), value.toUpperCase()]));
}

async function galeraState(connection: Connection): Promise<Partial<ServerRole>> {
  const status = await show(connection, 'STATUS', GALERA_STATUS);
  const state = status.get('wsrep_local_state');
  if (status.get('wsrep_cluster_status') !== 'PRIMARY') return { unready: "is outside Galera's primary component" };
  if (status.get('wsrep_ready') !== 'ON') return { unready: 'is not ready (wsrep_ready is off)' };
  if (state === DONOR) return { drawback: 'is a donor, or desynced' };
  return state === SYNCED ? {} : { unready: `has not caught up with its cluster (wsrep_local_state is ${state})` };
}

/** The variables are asked, and no write is tried: `read_only` does not stop a privileged user. */
async function mysqlRole(connection: Connection): Promise<ServerRole> {
  const variables = await show(connection, 'VARIABLES', [...READ_ONLY_VARIABLES, ...GALERA_VARIABLES]);
  const cause = READ_ONLY_VARIABLES.find((name) => (variables.get(name) ?? 'OFF') !== 'OFF');
  const role = { isStandby: cause !== undefined, readOnly: cause && `is read-only (${cause} is on)` };
  if (variables.get('wsrep_on') !== 'ON') return role;
  const rejects = (variables.get('wsrep_reject_queries') ?? 'NONE') !== 'NONE';
  return { ...role, ...(rejects ? { unready: 'is not ready (wsrep_reject_queries)' } : await galeraState(connection)) };
}

async function postgresRole(connection: Connection): Promise<ServerRole> {
  const sql = "SELECT pg_catalog.pg_is_in_recovery()::text, pg_catalog.current_setting('transaction_read_only')";
  const [[inRecovery, readOnly] = []] = await rowsOf(connection, sql);
  if (inRecovery === 'true') return { isStandby: true, readOnly: 'is a standby' };
  return { isStandby: false, readOnly: readOnly === 'on' ? 'is read-only (transaction_read_only is on)' : undefined };
}

function mismatch(kind: ServerKind, { isStandby, readOnly }: ServerRole): string | undefined {
  if (kind === 'read-write') return readOnly;
  if (kind === 'read-only') return readOnly ? undefined : 'takes writes';
  if (kind === 'primary') return isStandby ? readOnly : undefined;
  return kind === 'standby' && !isStandby ? 'is not a standby' : undefined;
}

/** Nothing if the connection's server is just what is wanted. */
export async function objectionTo(
  connection: Connection,
  dialect: Dialect['name'],
  { kind, isPreference = false }: Target,
): Promise<Objection | undefined> {
  const role = await (dialect === 'mysql' ? mysqlRole(connection) : postgresRole(connection));
  if (role.unready) return { reason: role.unready, willDo: false };
  const reason = mismatch(kind, role);
  if (reason) return { reason, willDo: isPreference };
  return role.drawback ? { reason: role.drawback, willDo: true } : undefined;
}
