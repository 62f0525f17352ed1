// Throwaway Redis servers, Sentinels and clusters, each on free loopback ports with its data in a temporary folder.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { findProgram, freePort } = require('./servers');

const SLOTS = 16384;

/** Resolves with the first true value of `condition`. */
async function until(condition) {
  const deadline = Date.now() + 25_000;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`It never became true: ${condition}`);
    await sleep(20);
  }
}

class RedisServer {
  #folder = fs.mkdtempSync(path.join(os.tmpdir(), 'beanbatis-redis-'));
  #flags;
  #child;

  constructor(port, lines, flags) {
    this.port = port;
    this.address = `127.0.0.1:${port}`;
    this.url = `redis://${this.address}`;
    this.#flags = flags;
    fs.writeFileSync(path.join(this.#folder, 'redis.conf'), [`port ${port}`, 'bind 127.0.0.1', ...lines].join('\n'));
  }

  get #running() {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }

  /** Starts the server, also after `kill`, and waits until it has read its snapshot. */
  async start() {
    if (this.#running) return this;
    this.#child = spawn(findProgram('redis-server'), ['redis.conf', ...this.#flags], { cwd: this.#folder });
    let output = '';
    this.#child.stdout.on('data', (data) => (output += data));
    this.#child.stderr.on('data', (data) => (output += data));
    await until(() => !this.#running || /Ready to accept|\+monitor/.test(output));
    if (!this.#running) throw new Error(`redis-server did not start:\n${output}`);
    return this;
  }

  /** Sends one command, on a connection of its own. */
  async call(...command) {
    const { Redis } = require('ioredis');
    const options = { retryStrategy: null, enableReadyCheck: false, disconnectTimeout: 0 };
    const client = new Redis(this.port, '127.0.0.1', options);
    return client.call(...command).finally(() => client.disconnect());
  }

  /** Ends the server as a crash would. What it has saved stays. */
  async kill() {
    if (!this.#running) return;
    this.#child.kill('SIGKILL');
    await once(this.#child, 'exit');
  }

  async stop() {
    await this.kill();
    fs.rmSync(this.#folder, { recursive: true, force: true });
  }
}

/** `lines` go into its redis.conf. */
async function startRedis(lines = []) {
  return new RedisServer(await freePort(), ['save ""', 'repl-diskless-sync-delay 0', ...lines], []).start();
}

const hasCaughtUp = async (replica) => (await replica.call('info', 'replication')).includes('master_link_status:up');

/** Runs `build`, which passes each server through `keep`, and stops them all should it fail. */
async function startGroup(build) {
  const servers = [];
  const stop = () => Promise.all(servers.map((server) => server.stop()));
  try {
    return { ...(await build(async (starting) => servers[servers.push(await starting) - 1])), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** A master, its replica, and a Sentinel that knows them as `main`. */
function startSentinel(password) {
  return startGroup(async (keep) => {
    const master = await keep(startRedis());
    const replica = await keep(startRedis([`replicaof 127.0.0.1 ${master.port}`]));
    await until(() => hasCaughtUp(replica));
    const lines = [
      `requirepass ${password}`,
      `sentinel monitor main 127.0.0.1 ${master.port} 1`,
      'sentinel down-after-milliseconds main 1000',
      'sentinel failover-timeout main 2000',
    ];
    const sentinel = await keep(new RedisServer(await freePort(), lines, ['--sentinel']).start());
    await until(async () => (await master.call('pubsub', 'numsub', '__sentinel__:hello'))[1] > 0);
    await until(async () => (await replica.call('pubsub', 'numsub', '__sentinel__:hello'))[1] > 0);
    return { master, replica, sentinel };
  });
}

/** Three masters. The others go on serving their slots when one is down. */
function startCluster(moreLines = []) {
  return startGroup(async (keep) => {
    const nodes = [];
    for (let index = 0; index < 3; index++) {
      const bus = await freePort();
      const lines = ['cluster-enabled yes', `cluster-port ${bus}`, 'cluster-require-full-coverage no'];
      const node = await keep(startRedis([...lines, ...moreLines]));
      const [first, next] = [index, index + 1].map((part) => Math.floor((SLOTS * part) / 3));
      await node.call('cluster', 'addslotsrange', first, next - 1);
      await node.call('cluster', 'set-config-epoch', index + 1);
      for (const other of nodes) await other.call('cluster', 'meet', '127.0.0.1', node.port, bus);
      nodes.push(node);
    }
    const isWhole = async (node) => /state:ok\s+cluster_slots_assigned:16384/.test(await node.call('cluster', 'info'));
    for (const node of nodes) await until(() => isWhole(node));
    return { nodes };
  });
}

const STARTERS = { server: startRedis, sentinel: startSentinel, cluster: startCluster };

const REDIS = {
  title: 'Redis',
  installed: Boolean(findProgram('redis-server')),
  start: (kind = 'server', ...args) => STARTERS[kind](...args),
};

module.exports = { REDIS, until };
