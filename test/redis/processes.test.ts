// Real processes, run by the built package, that read and write at once.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describeOn, describeWithRedis } from '../support/databases';
import { cacheOf, routeTo, runScript, until, useInstances } from './support';

jest.setTimeout(180_000);
const IDS = [1, 2, 3];

describeWithRedis('processes that share a cache', (start) => {
  test.each([
    ['runs out of work', '', 0],
    ['calls process.exit', 'exit', 2],
    ['throws', 'throw', 1],
  ])('are not kept waiting by one that closes nothing, and %s', async (_, ending, status) => {
    const redis = await start();
    expect(await runScript({ url: redis.url }, ending)).toEqual({ status, stdout: 'hit', logged: [] });
    await until(async () => (await redis.call('hget', 'beanbatis:{script}:state', 'members')) === '{}');
  });

  describeOn(['postgresql'], 'on one database', (database) => {
    let redis;
    const children = [];
    const instance = useInstances(database, () => ({ url: redis.url, keyPrefix: '' }));
    beforeEach(async () => {
      redis = await start();
      await database.query(`
        drop table if exists counter;
        create table counter (id int primary key, n int);
        insert into counter values (1, 0), (2, 0), (3, 0)`);
    });
    afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

    async function launch(type = 'redis', url = redis.url) {
      const settings = JSON.stringify({ databaseUrl: database.url, redis: { url, timeout: 500 }, type });
      const child = fork(join(__dirname, 'fixtures/instance.js'), [settings], { execArgv: [], silent: true });
      const app = { child, exit: once(child, 'exit'), errors: '', writes: 0, hits: 0, isReady: false, result: null };
      children.push(child);
      child.on('message', (message) => Object.assign(app, message));
      child.stderr.on('data', (data) => (app.errors += data));
      await until(() => app.isReady || (child.exitCode !== null && Promise.reject(new Error(app.errors))));
      return app;
    }

    /** Gives the reads that began after a write had resolved, and yet did not show it. */
    async function staleReads(apps, meanwhile) {
      apps.forEach(({ child }, index) => child.send({ role: 'work', own: IDS[index], ids: IDS }));
      const advance = (key, by) => {
        const goals = apps.map((app) => app[key] + by);
        return until(() => apps.every((app, index) => app[key] >= goals[index]));
      };
      await meanwhile(advance);
      apps.forEach(({ child }) => child.send('stop'));
      for (const { exit, errors } of apps) expect([await exit, errors]).toEqual([[0, null], expect.any(String)]);
      await until(() => apps.every(({ result }) => result));
      const resolvedBefore = (id, at) => apps[IDS.indexOf(id)].result.writes.filter((time) => time < at).length;
      return apps.flatMap(({ result }) => result.reads).filter(({ id, at, n }) => n < resolvedBefore(id, at));
    }

    test('never get rows older than a resolved write, while Redis and the ways to it fail', async () => {
      const route = await routeTo(redis);
      const apps = await Promise.all([launch('redis', route.url), launch(), launch()]);
      const stale = await staleReads(apps, async (advance) => {
        await advance('writes', 24);
        for (const [fail, recover] of [
          [route.cut, route.restore],
          [route.hang, route.restore],
          [() => redis.call('save').then(() => advance('writes', 2).then(redis.kill.bind(redis))), () => redis.start()],
        ]) {
          await advance('hits', 10);
          await fail();
          await advance('writes', 5);
          await recover();
        }
        await advance('hits', 10);
      });
      expect(stale).toEqual([]);
    });

    test('do get such rows from a store that only gets, puts and clears', async () => {
      let stale = [];
      // A race can be missed by chance.
      for (let round = 0; round < 5 && stale.length === 0; round++) {
        await database.query('update counter set n = 0');
        await redis.call('del', 'plain');
        const apps = await Promise.all(IDS.map(() => launch('plain')));
        stale = await staleReads(apps, (advance) => advance('writes', 24));
      }
      expect(stale).not.toEqual([]);
    });

    test('are not served older rows after one has died between its commit and the clearing', async () => {
      const read = '<select id="read" resultType="int">select n from counter where id = #{id}</select>';
      const { template, cached } = await instance({ mappers: { counter: cacheOf('', { lease: 600 }) + read } });
      const doomed = await launch();
      await cached(1, 'counter');
      expect(await template.selectOne('counter.read', 1)).toBe(0);
      doomed.child.send({ role: 'crash', own: 1 });
      expect(await doomed.exit).toEqual([null, 'SIGKILL']);
      expect(await template.selectOne('counter.read', 1)).toBe(1);
      // On Linux its death is known, and so its grace of a minute is not waited for.
      if (process.platform === 'linux') await cached(1, 'counter');
    });
  });
});
