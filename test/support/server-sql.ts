import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from './client';
import type { DatabaseName, ScratchDatabase } from './databases';

/** A select of the numbers from 1 to `count`, as the column `n`, in no particular order. */
export function numbers(name: DatabaseName, count: number) {
  if (name === 'postgresql') return `select generate_series(1, ${count}) as n`;
  const digits = Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(' union all ');
  const places = Array.from({ length: Math.max(1, Math.ceil(Math.log10(count))) }, (_, place) => place);
  const n = `1 + ${places.map((place) => `t${place}.d * ${10 ** place}`).join(' + ')}`;
  return `select ${n} as n from ${places.map((place) => `(${digits}) t${place}`).join(', ')} where ${count} >= ${n}`;
}

/** A condition that holds after some seconds. */
export function slowly(name: DatabaseName, seconds: number) {
  return name === 'mysql' ? `sleep(${seconds}) = 0` : `pg_sleep(${seconds}) is not null`;
}

/** Calls the routine `two_sets`, and maps both of its result sets. */
export function selectTwoSets({ configuration, template }: Client) {
  const xml = `<mapper namespace="routines">
    <resultMap id="row" type="map"/>
    <select id="twoSets" statementType="CALLABLE" resultMap="row,row">{call two_sets()}</select>
  </mapper>`;
  configuration.addMapperXml(xml, 'routines.xml');
  return template.selectList('routines.twoSets');
}

/** The server's id for the connection that the client would use now. */
export function connectionId(database: ScratchDatabase, client: Client) {
  return client.value(database.name === 'mysql' ? 'select connection_id()' : 'select pg_backend_pid()');
}

export async function killConnection(database: ScratchDatabase, id: unknown) {
  await database.query(database.name === 'mysql' ? `kill ${id}` : `select pg_terminate_backend(${id})`);
}

/** The connections to the scratch database, other than the one that asks. */
export function connectionsTo(database: ScratchDatabase) {
  return database.query(
    database.name === 'mysql'
      ? `select id, info is not null as busy from information_schema.processlist
         where db = database() and id <> connection_id()`
      : `select pid as id, state <> 'idle' as busy from pg_stat_activity
         where datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'`,
  );
}

export async function busyConnections(database: ScratchDatabase) {
  return (await connectionsTo(database)).filter(({ busy }) => busy).length;
}

/** Repeats a check of something that the server does in its own time, until it passes. */
export async function eventually(check: () => Promise<unknown>) {
  const deadline = Date.now() + 10_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(20);
    }
  }
}
