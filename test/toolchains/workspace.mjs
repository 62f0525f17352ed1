// What the cases share: a temporary folder, the packed package, two installs of it, and a MariaDB.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { connect } from '../support/connect.js';
import { SERVERS } from '../support/servers.js';
import { run } from './programs.mjs';

export const checkout = resolve(import.meta.dirname, '../..');

/** What the application needs beside the package. */
export const DEPENDENCIES = ['zod@4'];

const TOOLS = [
  'typescript@6',
  'typescript-5@npm:typescript@5',
  'typescript-7@npm:typescript@7',
  '@types/node@20',
  'tsx@4',
  'esbuild@0.28',
  'jest@30',
  '@types/jest@30',
  'ts-jest@29',
  '@swc/core@1',
  '@swc/jest@0.2',
  'vitest@4',
  'unplugin-swc@1',
];

/** Runs `make` on the first call only. */
function shared(make) {
  let made;
  return () => (made ??= make());
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }
}

export async function query(url, sql) {
  const connection = await connect(url);
  return connection.query(sql).finally(connection.close);
}

export class Workspace {
  root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'beanbatis-toolchains-')));
  #throwawayServer;
  #databases = [];

  tarball = shared(async () => {
    const folder = this.folder('packed');
    await run(checkout, ['npm', 'pack', '--pack-destination', folder]);
    return join(folder, fs.readdirSync(folder)[0]);
  });

  /** The node_modules of a server: the package and what the application needs, and no tool. */
  productionModules = shared(async () => this.install('production', [await this.tarball(), ...DEPENDENCIES]));

  /** The node_modules of a developer. */
  developmentModules = shared(async () =>
    this.install('development', [await this.tarball(), ...DEPENDENCIES, ...TOOLS]),
  );

  #serverUrl = shared(async () => {
    if (process.env.MYSQL_URL) return process.env.MYSQL_URL;
    if (!SERVERS.mysql.installed) throw new Error('Set MYSQL_URL, or install MariaDB.');
    this.#throwawayServer = SERVERS.mysql.start();
    return (await this.#throwawayServer).url;
  });

  /** A new, empty folder. */
  folder(name) {
    return fs.mkdtempSync(join(this.root, `${name}-`));
  }

  /** Installs packages into a new folder, and gives its node_modules. */
  async install(name, packages) {
    const folder = this.folder(name);
    writeFiles(folder, { 'package.json': { private: true } });
    await run(folder, ['npm', 'install', ...packages]);
    return join(folder, 'node_modules');
  }

  /** The URL of a new, empty database. */
  async database() {
    const serverUrl = await this.#serverUrl();
    const name = `beanbatis_${randomBytes(6).toString('hex')}`;
    await query(serverUrl, `create database ${name} character set utf8mb4`);
    this.#databases.push(name);
    return Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  }

  async close() {
    try {
      for (const name of this.#databases.splice(0)) await query(await this.#serverUrl(), `drop database ${name}`);
    } finally {
      fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
      await (await this.#throwawayServer)?.stop();
    }
  }
}
