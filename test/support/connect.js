// Connections that bypass beanbatis, with which tests set a database up and see what is really in it.

async function connectToMysql(url) {
  const options = { uri: url, multipleStatements: true, supportBigNumbers: true, dateStrings: true };
  const connection = await require('mysql2/promise').createConnection(options);
  // A test may kill the server; the next query then reports it.
  connection.on('error', () => {});
  return { query: async (sql) => (await connection.query(sql))[0], close: async () => connection.destroy() };
}

async function connectToPostgres(url) {
  const client = new (require('pg').Client)(url);
  client.on('error', () => {});
  await client.connect();
  return { query: async (sql) => (await client.query(sql)).rows, close: () => client.end() };
}

async function connectToSqlite(url) {
  const database = new (require('better-sqlite3'))(url.slice('sqlite:'.length));
  return {
    query: async (sql) => (/^\s*select/i.test(sql) ? database.prepare(sql).all() : void database.exec(sql)),
    close: async () => void database.close(),
  };
}

/** Gives `{ query(sql), close() }`. A select resolves to its rows, as plain objects. */
async function connect(url) {
  const open = url.startsWith('sqlite:') ? connectToSqlite : /^postgres/.test(url) ? connectToPostgres : connectToMysql;
  const { query, close } = await open(url);
  const plain = (rows) => (Array.isArray(rows) ? Array.from(rows, (row) => ({ ...row })) : []);
  return { query: async (sql) => plain(await query(sql)), close };
}

module.exports = { connect };
