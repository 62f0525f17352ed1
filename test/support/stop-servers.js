/** Jest's global teardown: ends the servers that the set-up started. */
module.exports = async () => {
  await Promise.all(globalThis.throwawayServers.splice(0).map((server) => server.stop()));
};
