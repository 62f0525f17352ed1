import mysql from 'mysql2/promise';
import servers from '../test/support/servers.js';
import * as postgresql from './postgresql/schema.mjs';
import { setUp } from './schema.mjs';

const DATABASES = {
  mysql: { connect: mysql.createConnection, setUp, options: 'CHARACTER SET utf8mb4', version: 'VERSION()' },
  postgresql: { ...postgresql, options: '', version: "current_setting('server_version')" },
};

/** Calls `work` with a filled scratch database, on the server that the environment names or else on a throwaway one. */
export async function withDatabase(kind, work) {
  const { connect, setUp, options, version } = DATABASES[kind];
  const given = process.env[servers.SERVERS[kind].variable];
  const server = given ? undefined : await servers.SERVERS[kind].start();
  const serverUrl = given || server.url;
  const name = `beanbatis_bench_${process.pid}`;
  const admin = await connect(serverUrl);
  try {
    await admin.query(`CREATE DATABASE ${name} ${options}`);
    const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
    const db = await setUp(url);
    try {
      const [[row]] = await db.query(`SELECT ${version} AS version`);
      await work({ db, url, version: row.version });
    } finally {
      await db.end();
    }
  } finally {
    await admin.query(`DROP DATABASE IF EXISTS ${name}`);
    await admin.end();
    await server?.stop();
  }
}
