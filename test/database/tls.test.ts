import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CannotGetConnectionError, type DataSourceOptions } from 'beanbatis';
import { collect, useClients } from '../support/client';
import { describeWithOwnServers } from '../support/databases';
import { numbers, slowly } from '../support/server-sql';

for (const name of ['mysql', 'postgresql'] as const) {
  describeWithOwnServers(name, 'TLS', (start) => {
    const open = useClients();
    let folder: string;
    let servers: { url: string }[];
    const file = (base: string) => join(folder, base);

    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'beanbatis-tls-'));
      const request =
        'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1,DNS:db.test';
      execFileSync('openssl', [...request.split(' '), '-keyout', file('key'), '-out', file('cert')], { stdio: 'pipe' });
      const files = { 'server.key': readFileSync(file('key')), 'server.crt': readFileSync(file('cert')) };
      const [withTls, withoutTls] =
        name === 'mysql'
          ? [[`--ssl-key=${file('key')}`, `--ssl-cert=${file('cert')}`], ['--skip-ssl']]
          : [['-c', 'ssl=on'], []];
      servers = await Promise.all([start(withTls, files), start(withoutTls)]);
    }, 120_000);
    afterAll(() => rmSync(folder, { recursive: true }));

    async function isEncrypted(url: string, options?: DataSourceOptions) {
      const client = open({ url, ...options });
      if (name === 'postgresql') return client.value('select ssl from pg_stat_ssl where pid = pg_backend_pid()');
      return Boolean((await client.select("show status like 'Ssl_cipher'"))[0].Value);
    }

    test.each(['useSSL=true', 'requireSSL=true', 'sslMode=REQUIRED', 'ssl-mode=required', 'sslmode=require'])(
      '%s encrypts, and refuses a server that cannot',
      async (query) => {
        expect(await isEncrypted(`${servers[0].url}?${query}`)).toBe(true);
        await expect(isEncrypted(`${servers[1].url}?${query}`)).rejects.toThrow(CannotGetConnectionError);
      },
    );

    test('sslmode=prefer encrypts where it can, and so does a JDBC URL that says nothing', async () => {
      const [capable, incapable] = servers.map(({ url }) => `jdbc:${url}`);
      expect(await isEncrypted(capable)).toBe(true);
      expect(await isEncrypted(`${capable}?useSSL=false`)).toBe(false);
      expect(await isEncrypted(incapable)).toBe(false);
      expect(await isEncrypted(`${servers[0].url}?sslmode=prefer`)).toBe(true);
      expect(await isEncrypted(`${servers[1].url}?sslmode=prefer`)).toBe(false);
    });

    test.each(['ssl=true', 'sslMode=VERIFY_CA', 'useSSL=true&verifyServerCertificate=true', 'sslmode=verify-full'])(
      '%s accepts a certificate only from a known authority',
      async (query) => {
        await expect(isEncrypted(`${servers[0].url}?${query}`)).rejects.toThrow(/self.signed/);
        expect(await isEncrypted(`${servers[0].url}?${query}&sslrootcert=${file('cert')}`)).toBe(true);
      },
    );

    test('only verify-full checks that the certificate is for the host', async () => {
      const url = `${servers[0].url.replace('127.0.0.1', 'localhost')}?sslrootcert=${file('cert')}`;
      expect(await isEncrypted(`${url}&sslmode=verify-ca`)).toBe(true);
      await expect(isEncrypted(`${url}&sslmode=verify-full`)).rejects.toThrow(/does not match/);
      expect(await isEncrypted(`${url}&sslmode=verify-full`, { ssl: { servername: 'db.test' } })).toBe(true);
    });

    test('of several hosts, each must have a certificate for its own name', async () => {
      const { host, port } = new URL(servers[0].url);
      const query = `?sslrootcert=${file('cert')}&sslmode=verify-full`;
      const urlOf = (...hosts: string[]) => servers[0].url.replace(host, hosts.join(',')) + query;
      expect(await isEncrypted(urlOf(`localhost:${port}`, host))).toBe(true);
      const withoutTls = new URL(servers[1].url).host;
      await expect(isEncrypted(urlOf(withoutTls, `localhost:${port}`))).rejects.toThrow(/localhost.*does not match/);
    });

    test('socketTimeout ends a silence, and spares an idle connection and a slow reader', async () => {
      const url = `${servers[0].url}?sslmode=require&socketTimeout=${name === 'mysql' ? 1000 : 1}`;
      const [silent, idle, reader] = [open({ url }), open({ url, pool: { max: 1 } }), open({ url })];
      const session = name === 'mysql' ? 'select connection_id()' : 'select pg_backend_pid()';
      const before = await idle.value(session);
      const rows = reader.cursor(`select n, repeat('x', 500) as filler from (${numbers(name, 10_000)}) numbers`);
      const iterator = rows[Symbol.asyncIterator]();
      await iterator.next();

      await expect(silent.value(`select ${slowly(name, 5)}`)).rejects.toThrow(/socketTimeout of 1000 ms/);
      await sleep(150);
      expect(await collect({ [Symbol.asyncIterator]: () => iterator })).toHaveLength(9999);
      expect(await idle.value(session)).toBe(before);
    });

    if (name === 'postgresql') {
      test('channel_binding=require takes no other login, and gives no password away', async () => {
        const methods = { bound: 'scram-sha-256', plain: 'password', hashed: 'md5', postgres: 'trust' };
        const hba = Object.entries(methods).map(([user, method]) => `host all ${user} 127.0.0.1/32 ${method}\n`);
        const files = { 'server.key': readFileSync(file('key')), 'server.crt': readFileSync(file('cert')) };
        const server = await start(['-c', 'ssl=on'], { ...files, 'pg_hba.conf': hba.join('') });
        const admin = open({ url: server.url });
        await admin.update("create role bound login password 'secret'");
        await admin.update('create role plain login');
        await admin.update(`create role hashed login password 'md5${'0'.repeat(32)}'`);

        const url = `${server.url}?sslmode=require&channel_binding=require`;
        expect(await isEncrypted(url, { username: 'bound', password: 'secret' })).toBe(true);
        // The server would refuse these passwords, had it been sent them.
        for (const username of ['plain', 'hashed', 'postgres']) {
          await expect(isEncrypted(url, { username, password: 'wrong' })).rejects.toThrow(/SCRAM-SHA-256-PLUS/);
        }
        expect(await isEncrypted(`${server.url}?sslmode=require&channel_binding=prefer`)).toBe(true);
        await expect(isEncrypted(`${servers[1].url}?sslmode=prefer&channelBinding=require`)).rejects.toThrow(/PLUS/);
        expect(() => open({ url: `${server.url}?channel_binding=require` })).toThrow(/Add sslmode=require/);
        expect(() => open({ url: `${server.url}?channel_binding=yes` })).toThrow(/disable, prefer, require/);
      }, 120_000);
    }

    test('the ssl option passes through, also against a URL that says no', async () => {
      const url = `${servers[0].url}?useSSL=false&sslmode=disable`;
      expect(await isEncrypted(url)).toBe(false);
      expect(await isEncrypted(url, { ssl: { ca: readFileSync(file('cert'), 'utf8') } })).toBe(true);
      expect(await isEncrypted(url, { ssl: { rejectUnauthorized: false } })).toBe(true);
      await expect(isEncrypted(url, { ssl: true })).rejects.toThrow(/self.signed/);
    });
  });
}
