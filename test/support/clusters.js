// Throwaway clusters on loopback: Galera nodes, and a PostgreSQL primary with a synchronous standby.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');
const { connect } = require('./connect');
const { SERVERS, Server, findProgram, freePort, unprivilegedUser } = require('./servers');

const run = promisify(execFile);
const READY_TIMEOUT_MS = 90_000;
const GALERA_LIBRARY = ['/usr/lib/galera', '/usr/lib64/galera-4', '/usr/lib64/galera']
  .map((folder) => path.join(folder, 'libgalera_smm.so'))
  .find((file) => fs.existsSync(file));

/** Runs SQL on a connection of its own, which outlives no crash. */
async function ask(server, sql) {
  const connection = await connect(server.url);
  return connection.query(sql).finally(connection.close);
}

async function until(what, holds) {
  const deadline = Date.now() + READY_TIMEOUT_MS;
  while (!(await holds())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(20);
  }
}

/** One URL with the hosts of all these servers. */
function urlOfAll(servers) {
  const hosts = servers.map(({ url }) => new URL(url).host);
  return servers[0].url.replace(hosts[0], hosts.join(','));
}

/** Lets `build` add servers to a list, and stops them if it fails. */
async function startCluster(build) {
  const servers = [];
  const stop = async () => void (await Promise.all(servers.map((server) => server.stop())));
  try {
    return { ...(await build(servers)), url: urlOfAll(servers), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Waits until these nodes, and no others, make up a cluster that takes writes. */
async function untilSynced(nodes) {
  const isSynced = async (node) => {
    const rows = await ask(node, "show global status like 'wsrep%'");
    const status = Object.fromEntries(rows.map((row) => [row.Variable_name, row.Value]));
    const isWhole = status.wsrep_cluster_size === String(nodes.length);
    return isWhole && status.wsrep_ready === 'ON' && status.wsrep_local_state_comment === 'Synced';
  };
  for (const node of nodes) await until(`${node.url} is one of ${nodes.length} synced nodes`, () => isSynced(node));
}

/** A temporary folder that belongs to the user whom the servers run as, and the options that run a program so. */
function placeFor(name) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), `beanbatis-${name}-`));
  const options = { ...unprivilegedUser(), cwd: folder };
  if (options.uid !== undefined) fs.chownSync(folder, options.uid, options.gid);
  return { folder, options };
}

/** The node without `peers` founds the cluster. The others get its data by rsync when they join. */
async function galeraNode(peers, extraArgs) {
  const { folder, options } = placeFor('galera');
  const common = ['--no-defaults', `--datadir=${folder}/data`, `--tmpdir=${folder}`, '--innodb-log-file-size=16M'];
  if (peers.length > 0) await run('mkdir', ['data'], options);
  else await run(findProgram('mariadb-install-db'), [...common, '--auth-root-authentication-method=normal'], options);
  const ports = new Set();
  while (ports.size < 4) ports.add(await freePort());
  const [port] = ports;
  const [, group, ist, sst] = Array.from(ports, (each) => `127.0.0.1:${each}`);
  const args = [
    ...common,
    ...['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${folder}/socket`],
    ...['--character-set-server=utf8mb4', '--innodb-buffer-pool-size=32M', '--innodb-autoinc-lock-mode=2'],
    ...['--wsrep-on', '--binlog-format=row', `--wsrep-provider=${GALERA_LIBRARY}`],
    `--wsrep-provider-options=gmcast.listen_addr=tcp://${group};ist.recv_addr=${ist};gcache.size=32M`,
    `--wsrep-cluster-address=gcomm://${peers.join(',')}`,
    `--wsrep-node-address=${group}`,
    `--wsrep-sst-receive-address=${sst}`,
    ...extraArgs,
  ];
  peers.push(group);
  const launch = { program: findProgram('mariadbd'), args, options, folder, crashSignal: 'SIGKILL' };
  return new Server(`mysql://root@127.0.0.1:${port}/test`, launch);
}

/**
 * Gives `{ nodes, url, untilSynced, stop }`, where `url` lists all nodes. The first node founds the cluster, so once
 * it has been killed, it must not be started again.
 */
function startGalera(size = 3, extraArgs = []) {
  return startCluster(async (nodes) => {
    const peers = [];
    while (nodes.length < size) {
      const node = await galeraNode(peers, extraArgs);
      nodes.push(node);
      await node.start();
      await untilSynced(nodes);
    }
    return { nodes, untilSynced };
  });
}

async function standbyOf(primary, extraArgs) {
  const { folder, options } = placeFor('standby');
  const data = path.join(folder, 'data');
  const backup = ['-d', primary.url, '-D', data, '--write-recovery-conf', '--checkpoint=fast', '--no-sync'];
  await run(findProgram('pg_basebackup'), backup, options);
  const port = await freePort();
  const args = ['-D', data, '-h', '127.0.0.1', '-p', String(port), '-k', folder, '-N', '300', ...extraArgs];
  const launch = { program: findProgram('postgres'), args, options, folder, crashSignal: 'SIGQUIT' };
  return new Server(`postgres://postgres@127.0.0.1:${port}/postgres`, launch);
}

/**
 * Gives `{ primary, standby, url, promote, stop }`, where `url` lists both. Each commit waits for the standby.
 * `promote` resolves when the standby takes writes, and leaves the old primary as it is.
 */
function startPostgresPair(extraArgs = []) {
  return startCluster(async (servers) => {
    const args = ['-c', 'shared_buffers=16MB', ...extraArgs];
    const primary = await SERVERS.postgresql.start([...args, '-c', 'synchronous_standby_names=*']);
    servers.push(primary);
    const standby = await standbyOf(primary, args);
    servers.push(standby);
    await standby.start();
    const synchronous = "select 1 from pg_stat_replication where sync_state = 'sync' and state = 'streaming'";
    await until('the standby is synchronous', async () => (await ask(primary, synchronous)).length > 0);
    const isPromoted = async () => (await ask(standby, 'select not pg_is_in_recovery() as done'))[0].done;
    const promote = async () => {
      await ask(standby, 'select pg_promote(wait => false)');
      await until('the standby is promoted', isPromoted);
    };
    return { primary, standby, promote };
  });
}

const GALERA = {
  title: 'Galera',
  installed: SERVERS.mysql.installed && Boolean(GALERA_LIBRARY && findProgram('rsync')),
  start: startGalera,
};

const POSTGRES_PAIR = {
  title: 'PostgreSQL with a standby',
  installed: SERVERS.postgresql.installed && Boolean(findProgram('pg_basebackup')),
  start: startPostgresPair,
};

module.exports = { GALERA, POSTGRES_PAIR, ask, until, urlOfAll };
