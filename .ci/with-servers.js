// Runs a command with MYSQL_URL and POSTGRES_URL set, on throwaway servers where they were not.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const startServers = require('../test/support/start-servers');
const stopServers = require('../test/support/stop-servers');

async function main([command, ...args]) {
  await startServers();
  try {
    const [code] = await once(spawn(command, args, { stdio: 'inherit' }), 'exit');
    process.exitCode = code ?? 1;
  } finally {
    await stopServers();
  }
}

main(process.argv.slice(2));
