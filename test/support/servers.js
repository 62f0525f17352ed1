// Throwaway MariaDB, PostgreSQL and PgBouncer servers, each on a free loopback port with its data in a temporary folder.
const { execFile, execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');
const { connect } = require('./connect');

const run = promisify(execFile);
const isRoot = process.getuid?.() === 0;
const START_TIMEOUT_MS = 60_000;

function findProgram(name) {
  const debian = '/usr/lib/postgresql';
  const versions = fs.existsSync(debian) ? fs.readdirSync(debian).sort((a, b) => b - a) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(path.delimiter),
    '/usr/sbin',
    ...versions.map((version) => path.join(debian, version, 'bin')),
  ];
  return folders.map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}

async function freePort() {
  const listener = net.createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

class Server {
  #child;
  #launch;

  /** `launch` has the program, its arguments and spawn options, its folder, and the signals that end it. */
  constructor(url, launch) {
    this.url = url;
    this.#launch = launch;
  }

  get #running() {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }

  /** Starts the server, also after `kill`, and waits until it takes connections. */
  async start() {
    const { program, args, options, folder } = this.#launch;
    const logFile = path.join(folder, 'server.log');
    const log = fs.openSync(logFile, 'a');
    this.#child = spawn(program, args, { ...options, stdio: ['ignore', log, log] });
    fs.closeSync(log);
    const deadline = Date.now() + START_TIMEOUT_MS;
    for (;;) {
      try {
        await (await connect(this.url)).close();
        return this;
      } catch (cause) {
        if (this.#running && Date.now() < deadline) {
          await sleep(50);
          continue;
        }
        const output = fs.readFileSync(logFile, 'utf8');
        await this.stop();
        throw new Error(`${program} did not start:\n${output}`, { cause });
      }
    }
  }

  get pid() {
    return this.#child.pid;
  }

  /** Ends the server as a crash would, and keeps its data. */
  async kill() {
    if (!this.#running) return;
    this.#child.kill(this.#launch.crashSignal);
    await once(this.#child, 'exit');
  }

  /** Ends the server and removes its data. */
  async stop() {
    await this.kill();
    fs.rmSync(this.#launch.folder, { recursive: true, force: true });
  }
}

/** `extraArgs` are further options of mariadbd, such as `--log-bin`. */
async function startMariaDb(extraArgs = []) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'beanbatis-mariadb-'));
  // A starting server deletes the temporary tables that it finds, so each needs a folder of its own for them.
  const common = ['--no-defaults', `--datadir=${folder}/data`, `--tmpdir=${folder}`, '--innodb-log-file-size=16M'];
  if (isRoot) common.push('--user=root');
  await run(findProgram('mariadb-install-db'), [...common, '--auth-root-authentication-method=normal']);
  const port = await freePort();
  const address = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${folder}/socket`];
  const args = [...common, ...address, '--character-set-server=utf8mb4', '--max-connections=500', ...extraArgs];
  const launch = { program: findProgram('mariadbd'), args, folder, crashSignal: 'SIGKILL' };
  return new Server(`mysql://root@127.0.0.1:${port}/test`, launch).start();
}

/** PostgreSQL and PgBouncer refuse to run as root. */
function unprivilegedUser() {
  if (!isRoot) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** `files` go into the data folder, by name: `server.crt` and `server.key`, say, or a `pg_hba.conf`. */
async function startPostgres(extraArgs = [], files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'beanbatis-postgres-'));
  const data = path.join(folder, 'data');
  const options = { ...unprivilegedUser(), cwd: folder };
  const handOver = (file) => isRoot && fs.chownSync(file, options.uid, options.gid);
  handOver(folder);
  const initArgs = ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  await run(findProgram('initdb'), initArgs, options);
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(path.join(data, name), content, { mode: 0o600 });
    handOver(path.join(data, name));
  }
  const port = await freePort();
  const args = ['-D', data, '-h', '127.0.0.1', '-p', String(port), '-k', folder, '-N', '300', ...extraArgs];
  // SIGQUIT skips the shutdown checkpoint as a crash does; SIGKILL would leave the server's children running.
  const launch = { program: findProgram('postgres'), args, options, folder, crashSignal: 'SIGQUIT' };
  return new Server(`postgres://postgres@127.0.0.1:${port}/postgres`, launch).start();
}

/** A pooler in front of the PostgreSQL at `serverUrl`, in transaction mode unless `settings` say otherwise. */
async function startPgBouncer(serverUrl, settings = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'beanbatis-pgbouncer-'));
  const options = { ...unprivilegedUser(), cwd: folder };
  const url = new URL(serverUrl);
  const user = decodeURIComponent(url.username) || os.userInfo().username;
  const port = await freePort();
  const all = {
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_type: 'trust',
    auth_file: 'users',
    admin_users: user,
    pool_mode: 'transaction',
    server_login_retry: 0.1,
    ...settings,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name} = ${value}`);
  const config = ['[databases]', `* = host=${url.hostname} port=${url.port || 5432}`, '[pgbouncer]', ...lines];
  fs.writeFileSync(path.join(folder, 'pgbouncer.ini'), config.join('\n'));
  fs.writeFileSync(path.join(folder, 'users'), `"${user}" "${decodeURIComponent(url.password)}"\n`);
  if (isRoot) fs.chownSync(folder, options.uid, options.gid);
  url.host = `127.0.0.1:${port}`;
  const launch = {
    program: findProgram('pgbouncer'),
    args: ['pgbouncer.ini'],
    options,
    folder,
    crashSignal: 'SIGKILL',
  };
  return new Server(url.href, launch).start();
}

const PGBOUNCER = { title: 'PgBouncer', installed: Boolean(findProgram('pgbouncer')), start: startPgBouncer };

/** For each kind of server: the variable that holds its URL, whether its programs are here, and how to start one. */
const SERVERS = {
  mysql: {
    title: 'MariaDB',
    variable: 'MYSQL_URL',
    installed: ['mariadbd', 'mariadb-install-db'].every(findProgram),
    start: startMariaDb,
  },
  postgresql: {
    title: 'PostgreSQL',
    variable: 'POSTGRES_URL',
    installed: ['postgres', 'initdb'].every(findProgram),
    start: startPostgres,
  },
};

module.exports = { PGBOUNCER, SERVERS, Server, findProgram, freePort, unprivilegedUser };
