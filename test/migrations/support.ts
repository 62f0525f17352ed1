import { join } from 'node:path';
import { createProject, repository, startNode } from '../boot/project';
import { failureOf, start } from '../environment/project';
import type { ScratchDatabase } from '../support/databases';

export type Files = Record<string, string | Uint8Array>;

const inFolder = (files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`resources/db/migration/${name}`, text]));

const configOf = (url: string, flyway: object) => ({
  spring: { datasource: { url, pool: { max: 1 } }, flyway: { enabled: true, ...flyway } },
});

/** Starts and stops an application with these migrations. Its pool has one connection. */
export async function migrate({ url }: { url: string }, files: Files, flyway = {}) {
  const { context } = await start(inFolder(files), { properties: configOf(url, flyway) });
  await context.close();
}

export const refusal = async (...args: Parameters<typeof migrate>) => (await failureOf(migrate(...args))).message;

const MAIN = `
  const { BootApplication, runApplication } = require('beanbatis');
  class App {}
  BootApplication()(App);
  runApplication(App).then(
    (context) => context.close(),
    (error) => { console.error(error.message); process.exitCode = 1; },
  );`;

/** An application on disk, to be run as a process or to have `beanbatis migrate` run in it. */
export function deploy({ url }: { url: string }, files: Files, flyway = {}) {
  const config = JSON.stringify(configOf(url, flyway));
  const folder = createProject({
    'main.js': MAIN,
    'resources/application.yml': config,
    ...(inFolder(files) as object),
  });
  return {
    start(env: Record<string, string> = {}) {
      const started = startNode([join(folder, 'main.js')], env, folder);
      let log = '';
      started.child.stderr!.on('data', (chunk) => (log += chunk));
      return { ...started, log: () => log };
    },
    command: (...args: string[]) =>
      startNode([join(repository, 'dist/cli/main.js'), 'migrate', ...args], {}, folder).exit,
  };
}

export const column = async (database: Pick<ScratchDatabase, 'query'>, sql: string) =>
  (await database.query(sql)).map((row) => Object.values(row)[0]);

/** Each row as `version:type`, or with the description where there is no version, and with ` failed` if it has. */
export async function historyOf(database: Pick<ScratchDatabase, 'query'>, table = 'flyway_schema_history') {
  const rows = await database.query(`select * from ${table} order by installed_rank`);
  return rows.map((row) => `${row.version ?? row.description}:${row.type}${Number(row.success) ? '' : ' failed'}`);
}

export async function tablesOf(database: ScratchDatabase) {
  const sql = {
    sqlite: "select name from sqlite_master where type = 'table'",
    mysql: 'select table_name from information_schema.tables where table_schema = database()',
    postgresql: "select tablename from pg_tables where schemaname = 'public'",
  };
  return (await column(database, sql[database.name])).sort();
}

/** Empties the database before each test. */
export function startEmpty(database: ScratchDatabase) {
  beforeEach(async () => {
    if (database.name === 'postgresql')
      return void (await database.query('drop schema public cascade; create schema public'));
    await database.query(database.name === 'mysql' ? 'set foreign_key_checks = 0' : 'pragma foreign_keys = off');
    for (const table of await tablesOf(database)) await database.query(`drop table ${table}`);
  });
}

/** Writes a row of the history, as a Java application would. */
export function record(database: ScratchDatabase, rank: number, version: string | null, type: string, more = {}) {
  const row = { installed_rank: rank, version, description: 'x', type, script: 'x', installed_by: 'java', ...more };
  const values = Object.values(row).map((value) => (typeof value === 'string' ? `'${value}'` : String(value)));
  return database.query(
    `insert into flyway_schema_history (${Object.keys(row)}, execution_time, success) values (${values}, 0, true)`,
  );
}
