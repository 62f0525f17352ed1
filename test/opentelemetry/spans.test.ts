import { tracingChannel } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { rawSql, SqlSessionTemplate, withSignal } from 'beanbatis';
import { collect, failureOf, gate, useClients, useMarks } from '../support/client';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { eventually, numbers } from '../support/server-sql';
import { useSdk } from './sdk';

const sdk = useSdk();
const INSERT = 'insert into mark (label) values (#{label})';
const valuesOf = (key: string) => sdk().spans.map(({ attributes }) => attributes[key]);

describeOnEachDatabase('spans', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);
  const { hostname, port, pathname } = new URL(database.url);
  const server =
    database.name === 'sqlite'
      ? { 'db.system.name': 'sqlite', 'db.namespace': pathname }
      : {
          'db.system.name': database.name === 'mysql' ? expect.stringMatching(/^(mysql|mariadb)$/) : database.name,
          'db.namespace': pathname.slice(1),
          'server.address': hostname,
          'server.port': Number(port),
        };

  test('a statement is described by the conventions', async () => {
    await sdk().span('request', () => open().select("select * from mark\n where label in (#{a}, 'b')", { a: 'a' }));
    const [span] = sdk().spans;
    expect(sdk().paths).toEqual(['request > SELECT mark', 'request']);
    expect([span.kind, span.status.code, span.instrumentationScope.name]).toEqual([SpanKind.CLIENT, 0, 'beanbatis']);
    expect(span.attributes).toEqual({
      ...server,
      'db.operation.name': 'SELECT',
      'db.query.summary': 'SELECT mark',
      'db.query.text': 'select * from mark where label in (?, ?)',
      'beanbatis.statement.id': 'test0.run',
    });
  });

  test('calls that wait for one connection are each under their own caller', async () => {
    const client = open({ pool: { max: 1 } });
    const names = ['a', 'b', 'c', 'd'];
    const work = async (name: string) => {
      await client.mark(name);
      await client.transaction(() => Promise.all([client.mark(`${name}1`), client.mark(`${name}2`)]), { name });
      await collect(client.cursor('select * from mark'));
    };
    await Promise.all(names.map((name) => sdk().span(name, () => work(name))));
    for (const name of names) {
      const transaction = `${name} > transaction ${name}`;
      expect(sdk().paths.filter((path) => path.startsWith(name))).toEqual([
        `${name} > INSERT mark`,
        `${transaction} > INSERT mark`,
        `${transaction} > INSERT mark`,
        transaction,
        `${name} > SELECT mark`,
        name,
      ]);
    }
  });

  test("savepoints and the application's spans nest within a transaction, and a joined call adds none", async () => {
    const client = open();
    const work = async (status) => {
      status.registerSynchronization({ afterCommit: () => client.mark('after') });
      await sdk().span('step', () => client.transaction(() => client.mark('a'), { name: 'joined' }));
      await client.transaction(() => client.mark('b'), { name: 'part', propagation: 'NESTED' });
    };
    await sdk().span('request', () => client.transaction(work, { name: 'outer' }));
    expect(sdk().paths).toEqual([
      'request > transaction outer > step > INSERT mark',
      'request > transaction outer > step',
      'request > transaction outer > savepoint part > INSERT mark',
      'request > transaction outer > savepoint part',
      'request > transaction outer',
      'request > INSERT mark',
      'request',
    ]);
    expect(sdk().spans[4].attributes).toEqual({
      ...server,
      'beanbatis.transaction.name': 'outer',
      'beanbatis.transaction.isolation': 'DEFAULT',
      'beanbatis.transaction.read_only': false,
      'beanbatis.transaction.outcome': 'committed',
    });
  });

  test("a session's statements are under its transaction", async () => {
    const client = open();
    await sdk().span('request', async () => {
      const session = client.factory.openSession();
      await session.insert(client.statement('insert', INSERT), { label: 'a' });
      await session.commit();
      await session.close();
    });
    expect(sdk().paths).toEqual([
      expect.stringMatching(/^request > transaction .* > INSERT mark$/),
      expect.stringMatching(/^request > transaction [^>]*$/),
      'request',
    ]);
  });

  test('plain SQL has spans, in a transaction too', async () => {
    const client = open();
    await client.dataSource.sql`insert into mark values (${'a'})`;
    await client.transaction(() => client.dataSource.query('delete from mark'), { name: 't' });
    expect(sdk().paths).toEqual(['INSERT mark', 'transaction t > DELETE mark', 'transaction t']);
  });

  test('a run of like writes in a batch is one span, whether or not they are sent as one', async () => {
    const client = open();
    const batch = new SqlSessionTemplate(client.factory, 'BATCH');
    const update = client.statement('update', 'update mark set label = #{to} where label = #{label}');
    const work = async () => {
      for (const label of ['a', 'b', 'c']) await batch.insert(client.statement('insert', INSERT), { label });
      for (const label of ['a', 'b']) await batch.update(update, { label, to: `${label}2` });
      await batch.insert(client.statement('insert', INSERT), { label: 'd' });
    };
    await client.transaction(work, { name: 't' });
    expect(await marks()).toEqual(['a2', 'b2', 'c', 'd']);
    const names = ['BATCH INSERT mark', 'BATCH UPDATE mark', 'INSERT mark'];
    expect(sdk().paths).toEqual([...names.map((name) => `transaction t > ${name}`), 'transaction t']);
    expect(valuesOf('db.operation.batch.size')).toEqual([3, 2, undefined, undefined]);
    expect(sdk().spans[0].attributes).toMatchObject({
      'db.operation.name': 'BATCH INSERT',
      'db.query.text': 'insert into mark (label) values (?)',
    });
  });

  test('nested selects are under the caller, and those that go together are a batch', async () => {
    const { configuration, template } = open();
    const xml = `<mapper namespace="tree">
      <resultMap id="parent" type="map"><collection property="marks" column="n" select="children"/></resultMap>
      <select id="parents" resultMap="parent">${numbers(database.name, 3)}</select>
      <select id="children" resultType="map">select * from mark where length(label) = #{n}</select>
    </mapper>`;
    configuration.addMapperXml(xml, 'tree.xml');
    await sdk().span('request', () => template.selectList('tree.parents'));
    const children = sdk().spans.filter(({ attributes }) => attributes['beanbatis.statement.id'] === 'tree.children');
    const sizes = children.map(({ attributes }) => attributes['db.operation.batch.size']);
    expect(sizes).toEqual(database.name === 'sqlite' ? [undefined, undefined, undefined] : [3]);
    expect(sdk().paths.filter((path) => !/^request( > [^>]*)?$/.test(path))).toEqual([]);
  });

  test('the span of a cursor lasts until its loop is left, and the work of the loop is beside it', async () => {
    const client = open();
    await sdk().span('request', async () => {
      for await (const { n } of client.cursor(numbers(database.name, 10), {}, 'fetchSize="2"')) {
        await client.mark(`n${n}`);
        break;
      }
    });
    expect(sdk().paths).toEqual(['request > INSERT mark', 'request > SELECT', 'request']);
  });

  test("a failure has the database's code, and no value is shown anywhere", async () => {
    const client = open();
    await client.mark('s3cret');
    const failures = [
      await failureOf(client.transaction(() => client.mark('s3cret'))),
      await failureOf(client.update("insert into mark values ('${a}') /* ${a} */", { a: 's3cret' })),
      await failureOf(collect(client.cursor('select ${a} from from', { a: rawSql("'s3cret', 73313") }))),
    ];
    expect(failures.map(({ name }) => name)).toEqual(['DuplicateKeyError', 'DuplicateKeyError', 'BadSqlGrammarError']);
    const [, statement, transaction, , cursor] = sdk().spans;
    const code = { mysql: '1062', postgresql: '23505', sqlite: 'SQLITE_CONSTRAINT_PRIMARYKEY' }[database.name];
    expect(statement.status).toEqual({ code: SpanStatusCode.ERROR, message: 'DuplicateKeyError' });
    expect(statement.attributes).toMatchObject({ 'error.type': code, 'db.response.status_code': code });
    expect(transaction.attributes).toMatchObject({ 'error.type': code, 'beanbatis.transaction.outcome': 'rolledBack' });
    expect(cursor.status.code).toBe(SpanStatusCode.ERROR);
    const recorded = sdk().spans.map(({ name, attributes, status, events }) => [name, attributes, status, events]);
    const points = Object.values(await sdk().metrics()).flat();
    expect(inspect([recorded, points.map(({ attributes }) => attributes)], { depth: 9 })).not.toMatch(/s3cret|, 73313/);
  });

  test('a transaction fails with the class of what it threw, and not if it rolls back by choice', async () => {
    class OutOfStock extends Error {}
    const client = open();
    await failureOf(client.transaction(() => Promise.reject(new OutOfStock('s3cret'))));
    await failureOf(client.transaction(() => Promise.reject('s3cret')));
    await client.transaction((status) => status.setRollbackOnly());
    expect(sdk().spans.map(({ status, attributes }) => [status.message, attributes['error.type']])).toEqual([
      ['OutOfStock', 'OutOfStock'],
      ['_OTHER', '_OTHER'],
      [undefined, undefined],
    ]);
  });

  test('a call that gets no connection has a span that says so', async () => {
    const client = open({ pool: { max: 1, acquireTimeoutMs: 500 } });
    const [begun, finish] = [gate(), gate()];
    const holder = client.transaction(() => (begun.open(), finish.opened));
    await begun.opened;
    await Promise.all([failureOf(client.mark('a')), failureOf(client.transaction(() => {}))]);
    expect(valuesOf('error.type')).toEqual(Array(2).fill('CannotGetConnectionError'));
    finish.open();
    await holder;
    expect((await sdk().metrics())['db.client.connection.timeouts']).toMatchObject([{ value: 2 }]);
  });

  test('an abort ends the spans with the class of its reason', async () => {
    const client = open();
    const controller = new AbortController();
    const work = () => (controller.abort(new RangeError('s3cret')), client.mark('a'));
    await failureOf(withSignal(controller.signal, () => client.transaction(work)));
    await eventually(async () => expect(sdk().unended.size).toBe(0));
    expect(new Set(valuesOf('error.type'))).toEqual(new Set(['RangeError']));
  });

  test('the diagnostics channel works beside it', async () => {
    const ids: string[] = [];
    const subscribers = { start: ({ id }) => void ids.push(id) };
    tracingChannel('beanbatis.statement').subscribe(subscribers);
    await sdk().span('request', () => open().mark('a'));
    tracingChannel('beanbatis.statement').unsubscribe(subscribers);
    expect([ids, sdk().paths]).toEqual([['test0.run'], ['request > INSERT mark', 'request']]);
  });
});

describeOn(['postgresql'], 'the server of a span', (database) => {
  const open = useClients();

  test('is the one of several hosts that took the connection', async () => {
    const refusing = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(refusing, 'listening');
    const { host, port } = new URL(database.url);
    const client = open({ url: database.url.replace(host, `127.0.0.1:${refusing.address().port},${host}`) });
    await client.value('select 1').finally(() => refusing.close());
    await collect(client.cursor('select 1'));
    await client.transaction(() => client.transaction(() => client.value('select 1'), { propagation: 'NESTED' }));
    expect(valuesOf('server.port')).toEqual(Array(5).fill(Number(port)));
    const durations = (await sdk().metrics())['db.client.operation.duration'];
    expect(durations).toMatchObject([{ attributes: { 'server.port': Number(port) } }]);
  });

  test('is the replica that served it, with the schema of the URL', async () => {
    const primary = Object.assign(new URL(database.url), { pathname: '/other', search: 'currentSchema=shop,public' });
    const client = open({ url: primary.href, replicas: [database.url] });
    await client.transaction(() => client.value('select 1'), { readOnly: true });
    expect(valuesOf('db.namespace')).toEqual(Array(2).fill(`${new URL(database.url).pathname.slice(1)}|shop`));
  });
});

describeOn(['mysql'], 'the system of a span', (database) => {
  const open = useClients();
  const withScheme = (scheme: string) => database.url.replace(/^\w+/, scheme);

  test.each(['mysql', 'mariadb'])(
    'is what the server says, from the first statement on, with %s://',
    async (scheme) => {
      const client = open({ url: withScheme(scheme) });
      const system = /mariadb/i.test(String(await client.value('select version()'))) ? 'mariadb' : 'mysql';
      await open({ url: withScheme(scheme) }).transaction(() => {});
      expect(valuesOf('db.system.name')).toEqual([system, system]);
      const [duration] = (await sdk().metrics())['db.client.operation.duration'];
      expect(duration.attributes['db.system.name']).toBe(system);
    },
  );

  test.each(['mysql', 'mariadb'])('is %s by the URL, where no server has answered', async (scheme) => {
    const password = () => Promise.reject(new Error('no token'));
    await failureOf(open({ url: withScheme(scheme), password }).value('select 1'));
    expect(valuesOf('db.system.name')).toEqual([scheme]);
  });
});
