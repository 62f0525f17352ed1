import {
  type BatchResult,
  BindingError,
  DuplicateKeyError,
  ExecutorError,
  Flush,
  Mapper,
  TransactionEndedError,
} from 'beanbatis';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { collect, loggedBy, sentBy, useEngine } from './support';

interface Note {
  id?: number | null;
  body: string;
  seen?: Date;
}

@Mapper('m')
abstract class Notes {
  abstract add(note: Note): Promise<number>;
  abstract addAll(notes: Note[]): Promise<number>;
  abstract addAndAsk(note: Note): Promise<number>;
  abstract addNumbered(body: string, step: number): Promise<number>;
  abstract addUnprefixed(note: Note, other: number): Promise<number>;
  abstract addCounting(note: Note): Promise<number>;
  abstract rename(from: string, to: string): Promise<boolean>;
  abstract bodies(): Promise<string[]>;
  abstract stream(): AsyncIterable<string>;
  @Flush() abstract flush: () => Promise<BatchResult[]>;
}

describeOnEachDatabase('writes', (database) => {
  const engine = useEngine(database);
  const lastId = { mysql: 'last_insert_id()', postgresql: 'lastval()', sqlite: 'last_insert_rowid()' }[database.name];
  const XML = `
    <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into note (body, seen) values (#{body}, #{seen})</insert>
    <insert id="addAll" useGeneratedKeys="true" keyProperty="id">
      insert into note (body) values <foreach collection="notes" item="n" separator=",">(#{n.body})</foreach>
    </insert>
    <insert id="addAndAsk">
      <selectKey keyProperty="id" resultType="long">select ${lastId}</selectKey>
      insert into note (body) values (#{body})
    </insert>
    <insert id="addNumbered">
      <selectKey keyProperty="id" resultType="int" order="BEFORE">select 100 + #{step}</selectKey>
      insert into note (id, body) values (#{id}, #{body})
    </insert>
    <insert id="addUnprefixed" useGeneratedKeys="true" keyProperty="id">insert into note (body) values (#{note.body})</insert>
    <insert id="addCounting">insert into note (body) values (concat(#{body}, (select count(*) from note n)))</insert>
    <update id="rename">update note set body = #{to} where body = #{from}</update>
    <select id="bodies">select body from note order by id</select>
    <select id="stream">select body from note order by id</select>`;
  const stored = async () =>
    (await database.query('select id, body from note order by id')).map(({ id, body }) => ({ id: Number(id), body }));
  const notesOf = (count: number): Note[] => Array.from({ length: count }, (_, index) => ({ body: `note ${index}` }));

  beforeEach(async () => {
    await database.query('drop table if exists note');
    await database.query(
      `create table note (id ${database.serial}, body varchar(40) unique, seen ${database.name === 'mysql' ? 'datetime' : 'timestamp'})`,
    );
  });

  describe('keys', () => {
    test('one object, and each object of a list, gets its generated key', async () => {
      const mapper = engine(XML).template.getMapper(Notes);
      const notes = notesOf(4);
      await mapper.add(notes[0]);
      expect(await mapper.addAll(notes.slice(1))).toBe(3);
      expect(notes).toEqual(await stored());
    });

    test.each([
      ['outside a transaction', (work) => work()],
      ['side by side in one transaction', (work, transaction) => transaction(work)],
    ])("<selectKey> after an insert gives that insert's key, %s", async (_, run) => {
      const { template, transaction } = engine(XML);
      const notes = notesOf(12);
      const mapper = template.getMapper(Notes);
      await run(
        () => Promise.all(notes.map((note, index) => (index % 3 ? mapper.addAndAsk(note) : mapper.add(note)))),
        transaction,
      );
      expect(notes.toSorted((a, b) => a.id - b.id)).toEqual(await stored());
    });

    test('<selectKey> before an insert feeds it even when there is no object to set it on', async () => {
      await engine(XML).template.getMapper(Notes).addNumbered('x', 5);
      expect(await stored()).toEqual([{ id: 105, body: 'x' }]);
    });

    test('a key with nowhere to go is refused before anything is written', async () => {
      const mapper = engine(XML).template.getMapper(Notes);
      await expect(mapper.addUnprefixed({ body: 'x' }, 1)).rejects.toThrow('as in note.id');
      await expect(mapper.add(Object.freeze({ body: 'x' }))).rejects.toThrow(BindingError);
      expect(await stored()).toEqual([]);
    });

    test('keys that do not match the objects one to one are left unset, with a warning', async () => {
      const note = {};
      const { template } = engine(
        `<insert id="two" useGeneratedKeys="true" keyProperty="id">insert into note (body) values ('a'), ('b')</insert>`,
      );
      expect(await loggedBy(() => template.insert('m.two', note))).toMatchObject([
        { level: 'warn', message: expect.stringContaining('m.two did not set id') },
      ]);
      expect(note).toEqual({});
    });
  });

  describe('BATCH', () => {
    test('joins a run of like inserts, and gives each object its key at the flush', async () => {
      const { batch, transaction } = engine(XML);
      const [mapper, notes] = [batch.getMapper(Notes), notesOf(2500)];
      const sent = await sentBy(() =>
        transaction(async () => {
          for (const note of notes) expect(await mapper.add(note)).toBe(-1);
          expect(notes[0].id).toBeUndefined();
        }),
      );
      expect(sent).toHaveLength(3);
      expect(notes).toEqual(await stored());
    });

    test('keeps the order of writes, and reports each run', async () => {
      const { batch, transaction } = engine(XML);
      const mapper = batch.getMapper(Notes);
      const results = await transaction(async () => {
        await mapper.add({ body: 'a' });
        await mapper.add({ body: 'b' });
        expect(await mapper.rename('a', 'c')).toBe(true);
        await mapper.rename('nothing', 'd');
        await mapper.add({ body: 'a' });
        return mapper.flush();
      });
      expect(results.map(({ statementId, updateCounts }) => [statementId, updateCounts])).toEqual([
        ['m.add', [1, 1]],
        ['m.rename', [1, 0]],
        ['m.add', [1]],
      ]);
      expect((await stored()).map(({ body }) => body)).toEqual(['c', 'b', 'a']);
    });

    test('does not join inserts that look at the rows before them', async () => {
      const { batch, transaction } = engine(XML);
      await transaction(() => Promise.all(['a', 'b'].map((body) => batch.getMapper(Notes).addCounting({ body }))));
      expect((await stored()).map(({ body }) => body)).toEqual(['a0', 'b1']);
    });

    test('flushes before a read, a cursor, and a write of a mapper that does not batch', async () => {
      const { batch, template, transaction } = engine(XML);
      const [batched, plain] = [batch.getMapper(Notes), template.getMapper(Notes)];
      await transaction(async () => {
        await batched.add({ body: 'a' });
        expect(await plain.bodies()).toEqual(['a']);
        await batched.add({ body: 'b' });
        expect(await collect(plain.stream())).toEqual(['a', 'b']);
        await batched.add({ body: 'c' });
        expect(await plain.rename('c', 'd')).toBe(true);
      });
    });

    test('binds values as they were at the call', async () => {
      const { batch, template, transaction } = engine(
        `${XML}<select id="seen" resultType="date">select seen from note</select>`,
      );
      const seen = new Date('2024-01-01T00:00:00Z');
      await transaction(async () => {
        await batch.getMapper(Notes).add({ body: 'a', seen });
        seen.setUTCFullYear(1999);
      });
      expect(await template.selectOne('m.seen')).toEqual(new Date('2024-01-01T00:00:00Z'));
    });

    test('a failed flush rolls the transaction back, even if its error is caught', async () => {
      const { batch, transaction } = engine(XML);
      const mapper = batch.getMapper(Notes);
      const addTwice = () => Promise.all(['a', 'b', 'a'].map((body) => mapper.add({ body })));
      await expect(transaction(addTwice)).rejects.toThrow(DuplicateKeyError);
      const swallowing = transaction(async () => {
        await addTwice();
        await expect(mapper.flush()).rejects.toThrow(DuplicateKeyError);
      });
      await expect(swallowing).rejects.toThrow(/can only roll back|rolled back/);
      expect(await stored()).toEqual([]);
    });

    test("a NESTED scope rolls back its own batched writes, and none of its parent's", async () => {
      const { batch, transaction } = engine(XML);
      const mapper = batch.getMapper(Notes);
      await transaction(async () => {
        await mapper.add({ body: 'before' });
        const failing = transaction(
          async () => void (await Promise.all([mapper.add({ body: 'inside' }), mapper.add({ body: 'before' })])),
          { propagation: 'NESTED' },
        );
        await mapper.add({ body: 'beside' });
        await expect(failing).rejects.toThrow(DuplicateKeyError);
        await transaction(() => mapper.add({ body: 'kept' }), { propagation: 'NESTED' });
      });
      expect((await stored()).map(({ body }) => body)).toEqual(['before', 'beside', 'kept']);
    });

    test('a write that nobody awaits is either stored or rejected, however close to the commit it comes', async () => {
      const { batch, transaction } = engine(XML);
      const mapper = batch.getMapper(Notes);
      const accepted = [];
      let writing;
      await transaction(async () => {
        await mapper.add({ body: 'first' });
        writing = (async () => {
          for (let index = 0; index < 5000; index++) {
            await mapper.add({ body: `late ${index}` });
            accepted.push(`late ${index}`);
          }
        })().catch((error) => error);
      });
      expect(await writing).toBeInstanceOf(TransactionEndedError);
      expect((await stored()).map(({ body }) => body)).toEqual(['first', ...accepted]);
    });

    test('outside a transaction, a template has nowhere to hold a write, and sends it', async () => {
      expect(await engine(XML).batch.getMapper(Notes).add({ body: 'a' })).toBe(1);
      expect(await stored()).toHaveLength(1);
    });
  });

  describe('a session', () => {
    test.each(['SIMPLE', 'REUSE', 'BATCH'])(
      'under %s keeps what was committed, and nothing else',
      async (executorType) => {
        const session = engine(XML).factory.openSession({ executorType });
        const mapper = session.getMapper(Notes);
        await mapper.add({ body: 'dropped' });
        await session.rollback();
        await mapper.add({ body: 'kept' });
        await session.commit();
        await mapper.add({ body: 'forgotten' });
        await session.close();
        expect((await stored()).map(({ body }) => body)).toEqual(['kept']);
        await expect(mapper.bodies()).rejects.toThrow(ExecutorError);
        await expect(session.commit()).rejects.toThrow('closed');
      },
    );

    test('with autoCommit loses no batched write when it closes', async () => {
      const session = engine(XML).factory.openSession({ executorType: 'BATCH', autoCommit: true });
      await session.getMapper(Notes).add({ body: 'a' });
      expect(await stored()).toEqual([]);
      await session.close();
      expect(await stored()).toHaveLength(1);
    });

    test('whose batch fails at the commit rolls back, and can go on', async () => {
      const session = engine(XML).factory.openSession({ executorType: 'BATCH' });
      const mapper = session.getMapper(Notes);
      await Promise.all([mapper.add({ body: 'a' }), mapper.rename('x', 'y'), mapper.add({ body: 'a' })]);
      await expect(session.commit()).rejects.toThrow(DuplicateKeyError);
      await mapper.add({ body: 'b' });
      await session.commit();
      await session.close();
      expect((await stored()).map(({ body }) => body)).toEqual(['b']);
    });

    test('refuses options that cannot work', () => {
      const { factory } = engine(XML);
      expect(() => factory.openSession({ executorType: 'BULK' })).toThrow('SIMPLE, REUSE, BATCH');
      expect(() => factory.openSession({ autoCommit: true, isolation: 'SERIALIZABLE' })).toThrow('no transaction');
    });
  });
});

describeOn(['mysql'], 'batched inserts that bring their own keys', (database) => {
  const engine = useEngine(database);

  test('every object ends up with the key of its row', async () => {
    await database.query(`create table note (id ${database.serial}, body varchar(40))`);
    const { batch, transaction } = engine(
      '<insert id="add" useGeneratedKeys="true" keyProperty="id">insert into note values (#{id}, #{body})</insert>',
    );
    const notes = [null, null, 50, 70, null].map((id, index) => ({ id, body: String(index) }));
    await transaction(() => Promise.all(notes.map((note) => batch.insert('m.add', note))));
    expect(notes).toEqual(await database.query('select * from note order by body'));
  });
});

describeOn(['mysql', 'postgresql'], 'stored routines', (database) => {
  const engine = useEngine(database);
  const isMysql = database.name === 'mysql';
  beforeAll(async () => {
    await database.query(
      isMysql
        ? 'create procedure split(in total int, out half int, inout rest int) set half = total div 2, rest = rest + total mod 2'
        : 'create procedure split(total int, out half int, inout rest int) language sql as $$ select total / 2, rest + total % 2 $$',
    );
    await database.query(
      isMysql
        ? 'create function twice(n int) returns int deterministic return n * 2'
        : 'create function twice(n int) returns int language sql as $$ select n * 2 $$',
    );
  });

  test('OUT and INOUT values, and the value of a function, are set in their declared types', async () => {
    @Mapper('m')
    abstract class Routines {
      abstract split(sums: { total: number; half?: string; rest: number }): Promise<void>;
      abstract twice(sums: { n: number; result?: bigint }): Promise<void>;
    }
    const routines = engine(`
      <update id="split" statementType="CALLABLE">
        {call split(#{total}, #{half,mode=OUT,jdbcType=INTEGER}, #{rest,mode=INOUT,jdbcType=INTEGER})}
      </update>
      <select id="twice" statementType="CALLABLE">{#{result,mode=OUT,jdbcType=INTEGER} = call twice(#{n})}</select>`).template.getMapper(
      Routines,
    );
    const sums = { total: 7, rest: 10, n: 21 };
    await routines.split(sums);
    await routines.twice(sums);
    expect(sums).toEqual({ total: 7, half: '3', rest: 11, n: 21, result: 42n });
  });

  test('OUT values are also set when a <selectKey> follows the call', async () => {
    const { template } = engine(`<update id="split" statementType="CALLABLE">
      {call split(7, #{half,mode=OUT,jdbcType=INTEGER}, #{rest,mode=INOUT,jdbcType=INTEGER})}
      <selectKey keyProperty="id" resultType="int">select 5</selectKey></update>`);
    const sums = { rest: 10 };
    await template.update('m.split', sums);
    expect(sums).toEqual({ half: 3, rest: 11, id: 5 });
  });

  test('a statement that outlasts its timeout is stopped', async () => {
    const slow = isMysql ? 'select count(*) from seq_1_to_1000000000 where seq mod 7 = 9' : 'select pg_sleep(20)';
    const { template } = engine(`<select id="slow" resultType="int">${slow}</select>`, {
      defaultStatementTimeout: 0.1,
    });
    await expect(template.selectList('m.slow')).rejects.toMatchObject({ name: 'QueryTimeoutError' });
  });
});
