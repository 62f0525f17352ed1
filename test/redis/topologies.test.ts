import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../environment/project';
import { describeOn, describeWithRedis } from '../support/databases';
import { freePort } from '../support/servers';
import { cacheOf, runScript, until, useInstances, warnings } from './support';

jest.setTimeout(120_000);
const cache = cacheOf('', { lease: 600 });
const manual = readFileSync(join(__dirname, '../../docs/caches.md'), 'utf8');
const [, rights, clusterRights] = /`(~\*beanbatis:.*?)`, and in a cluster `(.*?)`/.exec(manual);

describeWithRedis('a cache in Redis', (start) => {
  describeOn(['sqlite'], 'is reached', (database) => {
    const instance = useInstances(database, () => ({}));

    test('through Sentinel, and does not believe a promoted replica that missed a write', async () => {
      const { master, replica, sentinel } = await start('sentinel', 'watchword');
      const nodes = [`127.0.0.1:${await freePort()}`, sentinel.address];
      const redis = { sentinel: { master: 'main', nodes, password: 'watchword' } };
      expect(await runScript(redis)).toEqual({ status: 0, stdout: 'hit', logged: [] });
      const [reader, writer] = [await instance({ cache, redis }), await instance({ cache, redis })];
      const entries = `${reader.keyPrefix}beanbatis:{m}:entries`;
      await reader.cached();
      await until(async () => (await replica.call('hvals', entries)).join().includes('Turku'));
      await replica.call('config', 'set', 'masteruser', 'nobody', 'masterauth', 'wrong');
      await master.call('client', 'kill', 'type', 'replica');
      await writer.rename('Åbo');
      expect((await replica.call('hvals', entries)).join()).toContain('Turku');
      await master.kill();
      expect(await reader.cached()).toBe('Åbo');
      await writer.rename('Aboa');
      expect(await reader.cached()).toBe('Aboa');
    });

    test('in a cluster, where a node that is down costs only its own namespaces', async () => {
      const { nodes } = await start('cluster', [`user shop on >secret ${rights} ${clusterRights}`]);
      // Their slots are on the first, the second and the third node.
      const namespaces = ['b', 'c', 'a'];
      // Too long to wait for, when the nodes have restarted and refuse at first.
      const connectTimeout = 60_000;
      const options = {
        cache: '',
        mappers: Object.fromEntries(namespaces.map((name) => [name, cache])),
        redis: { cluster: { nodes: nodes[0].address }, username: 'shop', password: 'secret', connectTimeout },
      };
      const [reader, writer] = [await instance(options), await instance(options)];
      for (const name of namespaces) {
        await reader.cached(1, name);
        await writer.rename(name, name);
        expect(await reader.cached(1, name)).toBe(name);
      }
      for (const node of nodes) expect(await node.call('dbsize')).toBe(3);
      expect(warnings()).toEqual([]);
      expect(await runScript(options.redis)).toEqual({ status: 0, stdout: 'hit', logged: [] });

      await nodes[2].call('save');
      await nodes[2].kill();
      await writer.rename('Åbo', 'a');
      expect(await reader.name(1, 'a')).toBe('Åbo');
      expect(await reader.cached(1, 'c')).toBe('c');
      await nodes[2].start();
      expect(await reader.cached(1, 'a')).toBe('Åbo');
      expect(warnings()).toHaveLength(2);

      await Promise.all(nodes.map((node) => node.kill()));
      await writer.rename('Aboa', 'a');
      await Promise.all(nodes.map((node) => node.start()));
      expect(await reader.cached(1, 'a')).toBe('Aboa');
    });

    test('in a cluster, and does not believe a promoted replica that missed a write', async () => {
      const { nodes } = await start('cluster');
      const bus = await freePort();
      const replica = await start('server', ['cluster-enabled yes', `cluster-port ${bus}`]);
      for (const node of nodes) await node.call('cluster', 'meet', '127.0.0.1', replica.port, bus);
      // The slot of the namespace is on the third node.
      const master = nodes[2];
      const id = await master.call('cluster', 'myid');
      await until(async () => (await replica.call('cluster', 'nodes')).includes(id));
      await replica.call('cluster', 'replicate', id);
      await until(async () => (await replica.call('cluster', 'info')).includes('cluster_slots_assigned:16384'));
      const options = { cache: '', mappers: { a: cache }, redis: { cluster: { nodes: nodes[0].address } } };
      const [reader, writer] = [await instance(options), await instance(options)];
      await reader.cached(1, 'a');
      await until(async () => (await replica.call('dbsize')) === 3);
      await replica.call('config', 'set', 'masteruser', 'nobody', 'masterauth', 'wrong');
      await master.call('client', 'kill', 'type', 'replica');
      await writer.rename('Åbo', 'a');
      await master.kill();
      await replica.call('cluster', 'failover', 'takeover');
      expect(await reader.cached(1, 'a')).toBe('Åbo');
    });

    test('over TLS, as a user with the rights that the manual lists', async () => {
      const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(project({}), name));
      const subject = ['-subj', '/CN=redis', '-addext', 'subjectAltName=IP:127.0.0.1'];
      const request = ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];
      execFileSync('openssl', [...request, '-keyout', key, '-out', cert, ...subject], { stdio: 'ignore' });
      const port = await freePort();
      await start('server', [
        `tls-port ${port}`,
        `tls-key-file "${key}"`,
        `tls-cert-file "${cert}"`,
        'tls-auth-clients no',
        `user shop on >p@ss/word ${rights}`,
      ]);
      const url = `rediss://shop:p%40ss%2Fword@127.0.0.1:${port}/2`;
      const app = await instance({ redis: { url, ssl: { ca: readFileSync(cert) } } });
      await app.rename('Åbo');
      expect([await app.cached(), warnings()]).toEqual(['Åbo', []]);
      await instance({ redis: { url } });
      expect(warnings()).toEqual([expect.stringContaining('self-signed certificate')]);
    });
  });
});
