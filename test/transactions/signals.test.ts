import { getEventListeners } from 'node:events';
import { setImmediate as tick } from 'node:timers/promises';
import {
  CannotSerializeTransactionError,
  ConfigurationError,
  createDataSource,
  DataSourceTransactionManager,
  ExecutorError,
  Mapper,
  MybatisConfiguration,
  rawSql,
  SqlSessionFactory,
  SqlSessionTemplate,
  TransactionTemplate,
  UnexpectedRollbackError,
  withSignal,
} from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { eventually, numbers, slowly } from '../support/server-sql';

const reason = new Error('The client has left.');

interface Seed {
  id: number;
  same: Promise<number>;
}

@Mapper('m')
abstract class Seeds {
  abstract lazy(): Promise<Seed[]>;
}

function newSignal() {
  const controller = new AbortController();
  return { signal: controller.signal, abort: () => controller.abort(reason) };
}

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** What a promise rejects with, or else its value. */
const outcomeOf = (promise) => promise.catch((error) => error);

describeOnEachDatabase('withSignal', (database) => {
  const { name } = database;
  const slow = slowly(name, 25);
  const xml = `<mapper namespace="m">
    <insert id="add">insert into item (id) values (#{id})</insert>
    <insert id="addSlowly">insert into item (id) select 7 from seed where id = 1 and ${slow}</insert>
    <update id="touchSlowly">update seed set id = id where id = #{id} and ${slow}</update>
    <select id="count" resultType="int">select count(*) from item</select>
    <select id="slow" resultType="int">select id from seed where id = #{id} and ${slow}</select>
    <select id="quick" resultType="int">select id from seed where id = #{id}</select>
    <select id="numbers" resultType="int" fetchSize="10">${numbers(name, 5000).replace('>=', '&gt;=')}</select>
    <resultMap id="eager" type="map"><association property="same" column="id" select="slow"/></resultMap>
    <resultMap id="lazy" type="Seed"><association property="same" column="id" select="quick"/></resultMap>
    <select id="eager" resultMap="eager">select id from seed</select>
    <select id="lazy" resultMap="lazy">select id from seed order by id</select>
  </mapper>`;
  let dataSource, factory, template, batch, transaction, signal, abort;
  const add = (id) => template.insert('m.add', { id });
  const stored = async () => (await database.query('select id from item order by id')).map(({ id }) => id);
  const isFree = () => eventually(async () => expect(dataSource.stats().idle).toBe(dataSource.stats().open));

  beforeAll(async () => {
    await database.query('create table item (id int primary key); create table seed (id int primary key)');
    await database.query('insert into seed values (1), (2), (3)');
    // With one connection, each test shows that the one before has left it fit for use.
    dataSource = createDataSource({ url: database.url, pool: { max: 1 } });
    const configuration = new MybatisConfiguration();
    configuration.addMapperXml(xml, 'm.xml');
    factory = new SqlSessionFactory(configuration, dataSource);
    template = new SqlSessionTemplate(factory);
    batch = new SqlSessionTemplate(factory, 'BATCH');
    const manager = new DataSourceTransactionManager(dataSource);
    transaction = (work, options = {}) => new TransactionTemplate(manager, options).execute(work);
  });
  beforeEach(async () => {
    ({ signal, abort } = newSignal());
    await dataSource.query('delete from item');
  });
  afterEach(() => expect(getEventListeners(signal, 'abort')).toEqual([]));
  afterAll(() => dataSource.close());

  /** Runs `work` while a transaction holds the only connection. */
  async function whileBusy(work) {
    const [begun, ended] = [gate(), gate()];
    const holding = transaction(() => (begun.open(), ended.opened));
    await begun.opened;
    await work().finally(ended.open);
    await holding;
  }

  test('a signal that never aborts, or none, changes nothing', async () => {
    expect(await withSignal(signal, () => transaction(() => add(1)))).toBe(1);
    expect(await withSignal(undefined, () => add(2))).toBe(1);
    const mine = new Error('mine');
    await expect(withSignal(signal, () => Promise.reject(mine))).rejects.toBe(mine);
    await expect(withSignal(new AbortController(), () => add(3))).rejects.toThrow(ConfigurationError);
  });

  test('under a signal that has aborted, the work is not called, whatever the reason', async () => {
    const work = jest.fn();
    await expect(withSignal(AbortSignal.abort(0), work)).rejects.toBe(0);
    await expect(withSignal(signal, () => (abort(), withSignal(newSignal().signal, work)))).rejects.toBe(reason);
    expect(work).not.toHaveBeenCalled();
  });

  test('later statements are refused, and those that committed by themselves stay', async () => {
    const work = async () => {
      await add(1);
      abort();
      expect(await outcomeOf(dataSource.sql`insert into item values (3)`)).toBe(reason);
      expect(await outcomeOf(transaction(() => add(4)))).toBe(reason);
      await add(2);
    };
    await expect(withSignal(signal, work)).rejects.toBe(reason);
    expect(await stored()).toEqual([1]);
  });

  test('work that catches the reason decides the result, and an error that only wraps it is unwrapped', async () => {
    expect(await withSignal(signal, () => (abort(), add(1).catch(() => 'fallback')))).toBe('fallback');
    const other = newSignal();
    const wrap = (cause) => Promise.reject(new Error('Failed query', { cause }));
    await expect(withSignal(other.signal, () => (other.abort(), add(1).catch(wrap)))).rejects.toBe(reason);
  });

  test('it ends the wait for a connection, and leaves the others in line', async () => {
    let others;
    await whileBusy(async () => {
      const first = add(1);
      const session = factory.openSession();
      const waits = [
        () => add(2),
        () => dataSource.sql`insert into item values (3)`,
        () => transaction(() => add(4), { timeout: 20 }),
        () => dataSource.checkConnection(),
      ].map((work) => outcomeOf(withSignal(signal, work)));
      await tick();
      others = [first, add(5)];
      expect(dataSource.stats().waiting).toBe(6);
      const inSession = outcomeOf(withSignal(signal, () => session.insert('m.add', { id: 6 })));
      abort();
      expect(dataSource.stats().waiting).toBe(2);
      for (const wait of [...waits, inSession]) expect(await wait).toBe(reason);
      others.push(session.commit());
    });
    await Promise.all(others);
    expect(await stored()).toEqual([1, 5]);
  });

  test('a transaction is rolled back at once, and cannot commit even if its work catches the reason', async () => {
    const outcomes = [];
    const work = async (status) => {
      status.registerSynchronization({ afterCompletion: async (outcome) => outcomes.push(outcome, await add(9)) });
      await add(1);
      abort();
      await isFree();
      expect(await outcomeOf(add(2))).toBe(reason);
    };
    expect(await withSignal(signal, () => outcomeOf(transaction(work, { noRollbackFor: Error })))).toBe(reason);
    expect(outcomes).toEqual(['rolledBack', 1]);
    expect(await stored()).toEqual([9]);
  });

  test('during BEGIN, the work is not called, and the connection comes back', async () => {
    const work = jest.fn();
    const beginning = withSignal(signal, () => transaction(work));
    abort();
    await expect(beginning).rejects.toBe(reason);
    await isFree();
    expect(work).not.toHaveBeenCalled();
  });

  test('wherever the abort falls, a call resolves if and only if it has committed', async () => {
    const told = [];
    const works = [(id) => transaction(() => add(id)), add];
    for (let id = 0, misses = 0; misses < 8; id++) {
      const own = newSignal();
      let hasSettled = false;
      const call = outcomeOf(withSignal(own.signal, () => works[id % 2](id))).finally(() => (hasSettled = true));
      for (let turns = Math.floor(1.15 ** id) - 1; turns > 0 && !hasSettled; turns--) await tick();
      misses = hasSettled ? misses + 1 : 0;
      own.abort();
      if ((await call) === 1) told.push(id);
      else expect(await call).toBe(reason);
    }
    expect(await stored()).toEqual(told);
  });

  test('callbacks after the commit are not stopped', async () => {
    const work = (status) => status.registerSynchronization({ afterCommit: () => (abort(), add(1)) });
    await withSignal(signal, () => transaction(work));
    expect(await stored()).toEqual([1]);
  });

  test('it ends the pause before a retry', async () => {
    const work = jest.fn((status) => {
      status.registerSynchronization({ afterCompletion: () => void setImmediate(abort) });
      throw new CannotSerializeTransactionError('conflict');
    });
    const endless = jest.spyOn(require('node:timers/promises'), 'setTimeout').mockReturnValue(new Promise(() => {}));
    const retrying = withSignal(signal, () => transaction(work, { retry: 5 }));
    await expect(retrying.finally(() => endless.mockRestore())).rejects.toBe(reason);
    expect(work).toHaveBeenCalledTimes(1);
  });

  test('either of two nested signals stops the inner work, and the inner one leaves the outer alone', async () => {
    const inner = newSignal();
    const work = async () => {
      expect(await outcomeOf(withSignal(inner.signal, () => (inner.abort(), add(1))))).toBe(reason);
      await add(2);
      await withSignal(newSignal().signal, () => (abort(), add(3)));
    };
    await expect(withSignal(signal, work)).rejects.toBe(reason);
    expect(await stored()).toEqual([2]);
  });

  test('inside a transaction, it takes its own statement out of the line, and no other', async () => {
    await transaction(async () => {
      const calls = [add(1), outcomeOf(withSignal(signal, () => add(2))), add(3)];
      abort();
      expect(await Promise.all(calls)).toEqual([1, reason, 1]);
    });
    expect(await stored()).toEqual([1, 3]);
  });

  test('inside a transaction, it rolls back a NESTED scope alone', async () => {
    await transaction(async () => {
      await add(1);
      const nested = () => transaction(() => add(2).then(abort), { propagation: 'NESTED' });
      await expect(withSignal(signal, nested)).rejects.toBe(reason);
      await add(3);
    });
    expect(await stored()).toEqual([1, 3]);
  });

  test('BATCH holds back nothing after the abort, and the batch of another caller is still sent', async () => {
    await transaction(async () => {
      await batch.insert('m.add', { id: 1 });
      const work = async () => {
        const counting = outcomeOf(template.selectOne('m.count'));
        abort();
        expect(await counting).toBe(reason);
        await batch.insert('m.add', { id: 2 });
      };
      await expect(withSignal(signal, work)).rejects.toBe(reason);
    });
    expect(await stored()).toEqual([1]);
  });

  test('a session that was opened under it rolls back, and so does one that is committed under it', async () => {
    const work = async () => {
      const session = factory.openSession();
      await session.insert('m.add', { id: 1 });
      abort();
      await isFree();
      await session.commit().finally(() => session.close());
    };
    await expect(withSignal(signal, work)).rejects.toBe(reason);
    const other = newSignal();
    const session = factory.openSession();
    await session.insert('m.add', { id: 2 });
    await expect(withSignal(other.signal, () => (other.abort(), session.commit()))).rejects.toBe(reason);
    await session.close();
    expect(await stored()).toEqual([]);
  });

  test.each(['outside', 'inside', 'around'])(
    'a cursor is closed while its loop is busy: %s a transaction',
    async (place) => {
      let count = 0;
      const read = async () => {
        for await (const number of template.selectCursor('m.numbers')) {
          expect(number).toBeGreaterThan(0);
          if (++count < 3) continue;
          abort();
          if (place !== 'inside') await isFree();
        }
      };
      const run = {
        outside: () => outcomeOf(withSignal(signal, read)),
        inside: () => transaction(() => outcomeOf(withSignal(signal, read)).finally(() => add(1))),
        around: () => outcomeOf(withSignal(signal, () => transaction(read))),
      };
      expect(await run[place]()).toBe(reason);
      expect(count).toBe(3);
    },
  );

  test('a lazy property obeys the signal of whoever reads it', async () => {
    const [first, second] = await withSignal(signal, () => template.getMapper(Seeds).lazy());
    abort();
    const reader = newSignal();
    const reads = [outcomeOf(withSignal(reader.signal, () => (reader.abort(), first.same))), second.same];
    expect(await Promise.all(reads)).toEqual([reason, 2]);
    expect(await first.same).toBe(1);
  });

  test('work that is left running when withSignal has resolved is free of the signal', async () => {
    const { open, opened } = gate();
    const { later } = await withSignal(signal, () => ({ later: opened.then(() => add(1)) }));
    abort();
    open();
    expect(await later).toBe(1);
  });

  test('many calls under one signal share one listener', async () => {
    const calls = Array.from({ length: 30 }, (_, id) => withSignal(signal, () => add(id)));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    await Promise.all(calls);
  });

  if (name === 'sqlite') {
    test('a timer can abort a loop of statements', async () => {
      setTimeout(abort, 5);
      const loop = async () => {
        for (;;) await template.selectOne('m.count');
      };
      await expect(withSignal(signal, loop)).rejects.toBe(reason);
    });

    test("it ends the wait for another connection's lock", async () => {
      await database.query('begin immediate');
      const waiting = withSignal(signal, () => add(1));
      await tick();
      abort();
      await expect(waiting.finally(() => database.query('rollback'))).rejects.toBe(reason);
    });
    return;
  }

  const sleepers = async () => {
    const running =
      name === 'mysql'
        ? "information_schema.processlist where db = database() and state = 'User sleep'"
        : "pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'";
    return (await database.query(`select 1 from ${running}`)).length;
  };

  /** Aborts once the server is running a slow statement. */
  async function abortingWhenSlow(call) {
    const outcome = outcomeOf(call);
    await eventually(async () => expect(await sleepers()).toBe(1));
    abort();
    return outcome;
  }

  const inSession = async () => {
    const session = factory.openSession();
    await session.insert('m.addSlowly').finally(() => session.close());
  };

  test.each([
    ['a select', () => template.selectOne('m.slow', 1)],
    ['a write', () => template.insert('m.addSlowly')],
    ['plain SQL', () => dataSource.sql`select 1 from seed where ${rawSql(slow)}`],
    ['nested selects', () => template.selectList('m.eager')],
    ['a cursor', () => template.selectCursor('m.slow', 1)[Symbol.asyncIterator]().next()],
    ['a transaction', () => transaction(() => add(1).then(() => template.selectOne('m.slow', 1)))],
    ['a batch', () => transaction(() => batch.insert('m.addSlowly'))],
    [
      'a batch of several',
      () => transaction(() => Promise.all([1, 2, 3].map((id) => batch.update('m.touchSlowly', { id })))),
    ],
    ['a session', inSession],
  ])('it cancels %s on the server, and the connection is kept', async (_, work) => {
    const id = () => dataSource.query(name === 'mysql' ? 'select connection_id()' : 'select pg_backend_pid()');
    const before = await id();
    expect(await abortingWhenSlow(withSignal(signal, work))).toBe(reason);
    expect(await id()).toEqual(before);
    expect(await sleepers()).toBe(0);
    expect(await stored()).toEqual([]);
  });

  test('a template obeys the signal under which it is awaited, also if it was made under another', async () => {
    const work = () => {
      const template = dataSource.sql`select 1 from seed where ${rawSql(slow)}`;
      return withSignal(signal, () => template);
    };
    expect(await abortingWhenSlow(withSignal(newSignal().signal, work))).toBe(reason);
  });

  test('a cancelled statement does to the transaction around it what any failed one does', async () => {
    const work = async () => {
      await add(1);
      expect(await outcomeOf(withSignal(signal, () => template.selectOne('m.slow', 1)))).toBe(reason);
    };
    const outcome = await abortingWhenSlow(transaction(work));
    expect(outcome).toEqual(name === 'mysql' ? undefined : expect.any(UnexpectedRollbackError));
    expect(outcome?.cause).toBe(name === 'mysql' ? undefined : reason);
    expect(await stored()).toEqual(name === 'mysql' ? [1] : []);
  });

  test('a transaction whose batch was cancelled cannot commit', async () => {
    const flush = () => batch.insert('m.addSlowly').then(() => batch.flushStatements());
    const work = () => add(1).then(() => outcomeOf(withSignal(signal, flush)));
    expect(await abortingWhenSlow(transaction(work))).toBeInstanceOf(ExecutorError);
    expect(await stored()).toEqual([]);
  });

  test('a caller who waits behind a slow statement leaves at once, and does not cancel it', async () => {
    const waiter = newSignal();
    const work = async () => {
      const running = withSignal(signal, () => template.selectOne('m.slow', 1));
      const waiting = withSignal(waiter.signal, () => add(1));
      await eventually(async () => expect(await sleepers()).toBe(1));
      waiter.abort();
      await expect(waiting).rejects.toBe(reason);
      expect(await sleepers()).toBe(1);
      abort();
      await running;
    };
    await expect(transaction(work)).rejects.toBe(reason);
  });

  if (name === 'postgresql') {
    test('a COMMIT that has been sent is left to finish', async () => {
      await database.query(`
        create table late (id int);
        create function linger() returns trigger language plpgsql
          as $$ begin perform pg_advisory_xact_lock(1); return null; end $$;
        create constraint trigger linger after insert on late initially deferred for each row execute function linger();
        select pg_advisory_lock(1)`);
      const committing = withSignal(signal, () => transaction(() => dataSource.query('insert into late values (1)')));
      const waiting = "select 1 from pg_stat_activity where datname = current_database() and wait_event = 'advisory'";
      await eventually(async () => expect(await database.query(waiting)).toHaveLength(1));
      abort();
      await database.query('select pg_advisory_unlock(1)');
      expect((await committing).count).toBe(1);
      expect(await database.query('select id from late')).toEqual([{ id: 1 }]);
    });
  }
});
