const { GALERA } = require('./clusters');
const { REDIS } = require('./redis');
const { PGBOUNCER, SERVERS } = require('./servers');
const stopServers = require('./stop-servers');

async function provide({ title, variable, installed, start }) {
  if (process.env[variable]) return;
  if (installed) {
    const server = await start();
    globalThis.throwawayServers.push(server);
    process.env[variable] = server.url;
    return;
  }
  const reason = `${variable} is not set and ${title} is not installed`;
  if (process.env.REQUIRE_DATABASES === '1') throw new Error(`${reason}, but REQUIRE_DATABASES=1.`);
  console.warn(`\nSKIPPING the tests on ${title}: ${reason}.`);
}

/** Jest's global set-up: afterwards MYSQL_URL and POSTGRES_URL name a server each, where there can be one. */
module.exports = async () => {
  globalThis.throwawayServers = [];
  if (!PGBOUNCER.installed) console.warn('\nSKIPPING the tests behind PgBouncer: it is not installed.');
  if (!GALERA.installed) console.warn('\nSKIPPING the tests on Galera: galera-4 or rsync is not installed.');
  if (!REDIS.installed) console.warn('\nSKIPPING the tests on Redis: redis-server is not installed.');
  const outcomes = await Promise.allSettled(Object.values(SERVERS).map(provide));
  const failure = outcomes.find(({ status }) => status === 'rejected');
  if (!failure) return;
  await stopServers();
  throw failure.reason;
};
