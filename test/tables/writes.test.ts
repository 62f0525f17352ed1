import {
  BaseMapper,
  BindingError,
  DataIntegrityViolationError,
  DuplicateKeyError,
  OptimisticLockingFailureError,
  SqlSessionTemplate,
  Table,
} from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { enginesOn, typesOf } from './support';

interface Order {
  id: number;
  code: string;
  totalCents: number;
  note: string | null;
  group: string;
  extras: { gift: boolean } | null;
  tags: string[] | null;
  lines?: { sku: string }[];
}
@Table('order', { exclude: ['lines'], columns: { totalCents: 'total' } })
export abstract class OrderMapper extends BaseMapper<Order> {}

interface Draft {
  id: number;
  text: string;
  version: number;
  deletedAt: Date | null;
}
@Table('draft', { version: 'version', softDelete: 'deletedAt' })
export abstract class DraftMapper extends BaseMapper<Draft> {}

interface Seat {
  hall: string;
  number: number;
  guest: string | null;
  removed: 0 | 1;
}
@Table('seat', { id: ['hall', 'number'], softDelete: 'removed' })
export abstract class SeatMapper extends BaseMapper<Seat, Pick<Seat, 'hall' | 'number'>> {}

@Table('tick')
export abstract class TickMapper extends BaseMapper<{ id: bigint; at: string }> {}

describeOnEachDatabase('the writes of a table mapper', (database) => {
  const { timestamp, json, quoted } = typesOf(database);
  const start = enginesOn(database);
  let engine: ReturnType<typeof start>;
  let orders: OrderMapper;
  let drafts: DraftMapper;
  let seats: SeatMapper;
  const codes = async () => (await orders.selectList((q) => q.orderByAsc('id'))).map(({ code }) => code);

  beforeAll(async () => {
    const list = database.name === 'postgresql' ? 'text[]' : json;
    await database.query(`
      create table ${quoted('order')} (id ${database.serial}, code varchar(20) not null unique, total int not null default 7,
        note text, ${quoted('group')} varchar(9) default 'main', extras ${json}, tags ${list});
      create table draft (id ${database.serial}, text varchar(20), version int not null default 0, deleted_at ${timestamp} null);
      create table seat (hall varchar(9), number int, guest varchar(9), removed smallint not null, primary key (hall, number));
      create table tick (id ${database.serial}, at varchar(9) default 'now')`);
    engine = start([OrderMapper, DraftMapper, SeatMapper, TickMapper]);
    orders = engine.sql.getMapper(OrderMapper);
    drafts = engine.sql.getMapper(DraftMapper);
    seats = engine.sql.getMapper(SeatMapper);
  });
  beforeEach(() => database.query(`delete from ${quoted('order')}; delete from draft; delete from seat`));

  test('undefined leaves a column alone, null writes NULL, and undeclared keys are never written', async () => {
    const order = { code: 'a', note: 'fragile', group: null, extras: { gift: true }, tags: ['x'], lines: [], admin: 1 };
    expect(await orders.insert(order)).toBe(1);
    const { id } = order as never as Order;
    const stored = { id, code: 'a', totalCents: 7, note: 'fragile', group: null, extras: { gift: true }, tags: ['x'] };
    expect(await orders.selectById(id)).toEqual(stored);

    expect(await orders.updateById({ id, totalCents: 9, note: null, code: undefined, tags: [] })).toBe(1);
    expect(await orders.selectByIds([id, id + 1])).toEqual([{ ...stored, totalCents: 9, note: null, tags: [] }]);
    expect([await orders.updateById({ id }), await orders.updateById({ id: id + 1, note: 'x' })]).toEqual([1, 0]);
    expect([await orders.deleteByIds([]), await orders.deleteById(id), await orders.deleteById(id)]).toEqual([0, 1, 0]);
    expect([await orders.selectById(id), await orders.selectByIds([])]).toEqual([null, []]);
  });

  test('a row that brings its own key may be frozen', async () => {
    await orders.insert(Object.freeze({ id: 900, code: 'own' }));
    expect((await orders.selectById(900)).code).toBe('own');
  });

  test.each([
    () => orders.selectById(undefined),
    () => orders.selectById('1' as never),
    () => orders.deleteByIds([1, null]),
    () => orders.updateById({ note: 'no key' }),
    () => orders.insert({ code: 5 } as never),
    () => orders.insert([{ code: 'a' }] as never),
    () => orders.insertBatch({ code: 'a' } as never),
    () => orders.insertBatch([{ code: 'a' }, null]),
    () => orders.delete(undefined),
    () => seats.selectById('a' as never),
    () => seats.deleteById({ hall: 'a' } as never),
  ])('wrong arguments %# are a BindingError', async (call) => {
    await expect(call()).rejects.toThrow(BindingError);
    expect(await codes()).toEqual([]);
  });

  describe('insertBatch', () => {
    test('takes unlike rows, and gives each its own key and defaults', async () => {
      const rows: Partial<Order>[] = [
        { code: 'a' },
        { code: 'b', totalCents: 1 },
        { id: 500_000, code: 'c', group: null },
        { code: 'd', note: 'x' },
        { id: null, code: 'e' },
      ];
      expect([await orders.insertBatch([]), await orders.insertBatch(rows)]).toEqual([0, 5]);
      const defaults = { totalCents: 7, note: null, group: 'main', extras: null, tags: null };
      for (const row of rows) expect(await orders.selectById(row.id)).toEqual({ ...defaults, ...row });
    });

    test('takes rows that have no fields at all', async () => {
      const ticks = engine.sql.getMapper(TickMapper);
      const rows = [{}, {}, {}];
      await ticks.insertBatch(rows.slice(0, 2));
      await ticks.insert(rows[2]);
      expect(rows).toEqual([{ id: 1n }, { id: 2n }, { id: 3n }]);
      expect(await ticks.selectById(3n)).toEqual({ id: 3n, at: 'now' });
    });

    const many = (count: number): Partial<Order>[] =>
      Array.from({ length: count }, (_, index) => ({ code: `c${index}`, totalCents: index, note: 'n', group: 'g' }));

    test('splits what has more values than a statement can bind', async () => {
      const rows = many(17_000);
      expect(await orders.insertBatch(rows)).toBe(17_000);
      const stored = await orders.selectList((q) => q.orderByAsc('totalCents'));
      expect(stored.map(({ id }) => id)).toEqual(rows.map(({ id }) => id));
    });

    // Its own key puts the last row in another statement than the others.
    const failing = () => [...many(3), { id: 700_000, code: 'c0' }];

    test('leaves no row and no key when a later statement fails', async () => {
      const rows = failing();
      await expect(orders.insertBatch(rows)).rejects.toThrow(DuplicateKeyError);
      expect(await codes()).toEqual([]);
      expect(rows).toStrictEqual(failing());
    });

    test('undoes only itself in a transaction that catches its error', async () => {
      await engine.transaction(async () => {
        await orders.insert({ code: 'before' });
        await expect(orders.insertBatch(failing())).rejects.toThrow(DuplicateKeyError);
        await orders.insert({ code: 'after' });
      });
      expect(await codes()).toEqual(['before', 'after']);
    });

    test.each([{}, { autoCommit: true }, { executorType: 'BATCH' }] as const)(
      'and so in a session %p',
      async (options) => {
        const session = engine.factory.openSession(options);
        const own = session.getMapper(OrderMapper);
        await own.insert({ code: 'before' });
        await expect(own.insertBatch(failing())).rejects.toThrow(DuplicateKeyError);
        await own.insertBatch([{ code: 'after' }, { id: 800_000, code: 'last' }]);
        await session.commit();
        await session.close();
        expect((await codes()).sort()).toEqual(['after', 'before', 'last']);
      },
    );

    test('is rolled back with the transaction around it', async () => {
      const work = async () => {
        await orders.insertBatch([{ code: 'a' }, { id: 800_000, code: 'b' }]);
        throw new Error('later');
      };
      await expect(engine.transaction(work)).rejects.toThrow('later');
      expect(await codes()).toEqual([]);
    });
  });

  describe('insertOrUpdate', () => {
    test('inserts a new key, and patches a known one', async () => {
      const fresh: Partial<Order> = { code: 'generated' };
      expect(await orders.insertOrUpdate(fresh)).toBe(1);
      expect(await orders.insertOrUpdate({ id: fresh.id, note: 'patched' })).toBe(1);
      expect(await orders.insertOrUpdate({ id: 600_000, code: 'given' })).toBe(1);
      expect(await orders.selectById(fresh.id)).toMatchObject({ code: 'generated', note: 'patched' });
      expect((await codes()).sort()).toEqual(['generated', 'given']);
      await expect(orders.insertOrUpdate({ id: 600_001 })).rejects.toThrow(DataIntegrityViolationError);
    });

    test('never updates another row that has the same unique value', async () => {
      await orders.insert({ id: 1, code: 'taken', note: 'mine' });
      await expect(orders.insertOrUpdate({ id: 2, code: 'taken', note: 'yours' })).rejects.toThrow(DuplicateKeyError);
      expect(await orders.selectList()).toMatchObject([{ id: 1, note: 'mine' }]);
    });

    test('lets callers who race for one key all succeed', async () => {
      const guests = ['a', 'b', 'c', 'd', 'e', 'f'];
      const counts = await Promise.all(guests.map((guest) => seats.insertOrUpdate({ hall: 'x', number: 1, guest })));
      expect(counts).toEqual(guests.map(() => 1));
      expect(await seats.selectCount()).toBe(1);
    });

    test('does not bring back a deleted row, nor pass over a version', async () => {
      await seats.insert({ hall: 'x', number: 1 });
      await seats.deleteById({ hall: 'x', number: 1 });
      await expect(seats.insertOrUpdate({ hall: 'x', number: 1, guest: 'a' })).rejects.toThrow(DuplicateKeyError);

      const draft = { id: 5, text: 'new', version: 0 };
      await drafts.insertOrUpdate(draft);
      await drafts.insertOrUpdate(draft);
      expect(draft.version).toBe(1);
      await expect(drafts.insertOrUpdate({ ...draft, version: 0 })).rejects.toThrow(OptimisticLockingFailureError);
    });
  });

  describe('a version', () => {
    test('lets one of two edits win, and is raised on its argument', async () => {
      await drafts.insert({ id: 1, text: 'start' });
      const [mine, yours] = [await drafts.selectById(1), await drafts.selectById(1)];
      await drafts.updateById(Object.assign(mine, { text: 'mine' }));
      await expect(drafts.updateById(Object.assign(yours, { text: 'yours' }))).rejects.toThrow(
        OptimisticLockingFailureError,
      );
      expect([mine.version, yours.version]).toEqual([1, 0]);
      expect(await drafts.selectById(1)).toEqual(mine);

      await drafts.update({ text: 'bulk', version: 0 }, (q) => q.all());
      await expect(drafts.updateById(mine)).rejects.toThrow(OptimisticLockingFailureError);
      await expect(drafts.updateById({ id: 1, text: 'blind' })).rejects.toThrow(/needs the row's version/);
      await expect(drafts.updateById(Object.freeze({ id: 1, version: 2 }))).rejects.toThrow(/frozen/);
      expect(await drafts.selectById(1)).toMatchObject({ text: 'bulk', version: 2 });
    });

    test('is compared under BATCH too, after the writes that are held back', async () => {
      const batched = new SqlSessionTemplate(engine.factory, 'BATCH').getMapper(DraftMapper);
      const draft: Partial<Draft> = { text: 'held', version: 0 };
      await engine.transaction(async () => {
        expect([await batched.insert({ id: 900, version: 3 }), await batched.insert(draft)]).toEqual([-1, -1]);
        await expect(batched.updateById({ id: 900, version: 2 })).rejects.toThrow(OptimisticLockingFailureError);
        expect(await batched.updateById(draft)).toBe(1);
      });
      expect(await drafts.selectById(draft.id)).toMatchObject({ text: 'held', version: 1 });
    });
  });

  test('a soft delete keeps the row, which no method then reaches', async () => {
    await drafts.insertBatch([1, 2, 3, 4].map((id) => ({ id, text: 'kept' })));
    const before = Date.now();
    const counts = [
      await drafts.deleteById(1),
      await drafts.deleteByIds([1, 2]),
      await drafts.delete((q) => q.lt('id', 4)),
    ];
    expect(counts).toEqual([1, 1, 1]);
    expect([await drafts.selectById(1), await drafts.selectByIds([1, 2])]).toEqual([null, []]);
    expect(await drafts.update({ text: 'changed' }, (q) => q.all())).toBe(1);
    await expect(drafts.updateById({ id: 1, version: 0 })).rejects.toThrow(OptimisticLockingFailureError);

    await database.query('update draft set deleted_at = null where id = 1');
    expect(await drafts.selectById(1)).toMatchObject({ text: 'kept' });
    const [{ deleted_at: stored }] = await database.query('select deleted_at from draft where id = 2');
    expect(String(stored)).toContain(String(new Date(before).getUTCFullYear()));
  });

  test('a key of several fields is an object', async () => {
    const keys = [
      { hall: 'a', number: 1 },
      { hall: 'a', number: 2 },
      { hall: 'b', number: 1 },
    ];
    await seats.insertBatch(keys);
    expect(await seats.updateById({ ...keys[1], guest: 'Ida' })).toBe(1);
    expect(await seats.selectById(keys[1])).toEqual({ ...keys[1], guest: 'Ida', removed: 0 });
    expect(await seats.selectByIds([keys[2], { hall: 'b', number: 2 }])).toMatchObject([keys[2]]);
    expect(await seats.deleteByIds([keys[0], keys[2]])).toBe(2);
    expect(await seats.delete((q) => q.eq('hall', 'a').limit(5))).toBe(1);
    expect(await database.query('select removed from seat')).toEqual(keys.map(() => ({ removed: 1 })));
  });
});
