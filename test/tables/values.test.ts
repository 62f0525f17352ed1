import { BaseMapper, BindingError, DuplicateKeyError, SqlSessionTemplate, Table } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { enginesOn, typesOf } from './support';

/** Has the shape of the class of decimal.js and Prisma. */
export class Decimal {
  readonly #digits: string;
  constructor(digits: string) {
    this.#digits = digits;
  }
  toFixed() {
    return this.#digits;
  }
  toJSON() {
    return this.#digits;
  }
}

type Discount = { kind: 'flat'; value: number } | { kind: 'coupon'; value: string; until: Date };
interface Terms {
  lines?: { count: number; unit?: 'kg' | 'l' }[];
  stock?: Map<string, bigint>;
  days?: Record<string, Date>;
  sizes?: Set<number>;
  pair?: [number, string];
  discounts?: Discount[];
  fee?: Decimal;
  next?: Terms | null;
}
interface Offer {
  id: number;
  name: string | null;
  price: Decimal | null;
  terms: Terms | null;
  revision: number | null;
  gone: boolean;
}
@Table('offer', { version: 'revision', softDelete: 'gone' })
export abstract class OfferMapper extends BaseMapper<Offer> {}

@Table('offer', { version: 'revision' })
export abstract class RevisionMapper extends BaseMapper<{ id: number; revision: number }> {}

@Table('level')
export abstract class LevelMapper extends BaseMapper<{ id: number }> {}

describeOnEachDatabase('the values that a table mapper writes', (database) => {
  const start = enginesOn(database);
  let engine: ReturnType<typeof start>;
  let offers: OfferMapper;

  beforeAll(async () => {
    await database.query(`create table offer (id ${database.serial}, name varchar(9) unique, price decimal(9, 2),
        terms ${typesOf(database).json}, revision int, gone boolean);
      create table level (id int primary key)`);
    engine = start([OfferMapper, RevisionMapper, LevelMapper]);
    offers = engine.sql.getMapper(OfferMapper);
  });
  beforeEach(() => database.query('delete from offer'));

  test('a Decimal is a number, and not JSON', async () => {
    await offers.insert({ price: new Decimal('12.25') });
    const found = await offers.selectOne((q) => q.gt('price', new Decimal('9.5')));
    expect(found.price.toFixed()).toBe('12.25');
    await expect(offers.insert({ price: {} as never })).rejects.toThrow(BindingError);
  });

  test('a document of the declared type makes the trip, and can be written back', async () => {
    const terms: Terms = {
      lines: [{ count: 1, unit: 'kg' }, { count: 2 }],
      stock: new Map([['a', 2n ** 60n]]),
      days: { first: new Date(0) },
      sizes: new Set([1]),
      pair: [1, 'a'],
      discounts: [
        { kind: 'flat', value: 5 },
        { kind: 'coupon', value: 'X', until: new Date(1000) },
      ],
      fee: new Decimal('1.5'),
      next: { next: null },
    };
    await offers.insert({ terms, revision: 0 });
    await offers.updateById((await offers.selectList())[0]);
    expect(await offers.selectList()).toEqual([expect.objectContaining({ terms, revision: 1 })]);
  });

  test.each([
    [{ lines: [{ count: 1 }, { count: 'two' }] }, 'a string for terms.lines[].count, which must be a number'],
    [{ lines: [{ count: 1, unit: 'lb' }] }, 'terms.lines[].unit, which must be one of kg, l'],
    [{ lines: { count: 1 } }, 'for terms.lines,'],
    [{ stock: new Map([['a', 'many']]) }, 'terms.stock[]'],
    [{ days: { first: 'soon' } }, 'terms.days[]'],
    [{ sizes: new Set(['big']) }, 'terms.sizes[]'],
    [{ next: { next: { fee: 'free' } } }, 'terms.next.next.fee'],
  ])('%j is refused, since no select could read it', async (terms: never, complaint) => {
    const error = await offers.insert({ terms }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BindingError);
    expect(error.message).toContain(complaint);
    expect(await offers.selectList()).toEqual([]);
  });

  test('a document that contains itself is refused', async () => {
    const terms: Terms = {};
    terms.next = terms;
    await expect(offers.insert({ terms })).rejects.toThrow(BindingError);
  });

  test('a null that its type forbids can neither hide a row nor take its version', async () => {
    await expect(offers.insert({ gone: null })).rejects.toThrow('was given null for gone');
    await expect(offers.update({ gone: null }, (q) => q.all())).rejects.toThrow('was given null for gone');
    await expect(engine.sql.getMapper(RevisionMapper).insert({ revision: null })).rejects.toThrow('null for revision');
  });

  test('update raises a version that is NULL', async () => {
    await offers.insert({ name: 'a' });
    await offers.update({ name: 'b' }, (q) => q.eq('name', 'a'));
    expect(await offers.selectList()).toMatchObject([{ name: 'b', revision: 1 }]);
  });

  test('a write that only looks for an empty text is refused', async () => {
    await offers.insertBatch([{ name: 'a' }, { name: 'b' }, { name: null }]);
    await expect(offers.delete((q) => q.like('name', ''))).rejects.toThrow('looks for an empty text');
    const widened = (q) => q.eq('name', 'a').or((other) => other.notIn('id', []).likeRight('name', ''));
    await expect(offers.update({ price: null }, widened)).rejects.toThrow('looks for an empty text');
    expect(await offers.selectCount((q) => q.like('name', ''))).toBe(2);
    expect(await offers.delete((q) => q.like('name', '').eq('name', 'a'))).toBe(1);
    expect(await offers.delete((q) => q.all().like('name', ''))).toBe(1);
  });

  describe('a row with the key 0', () => {
    test.each(['insert', 'insertOrUpdate'])('has the key that it is stored under after %s', async (method) => {
      const row = { id: 0, name: 'zero', revision: 0 };
      await offers[method](row);
      expect(await offers.selectById(row.id)).toMatchObject({ name: 'zero' });
    });

    test('has it among other rows, and under BATCH', async () => {
      const rows = [{ id: 0, name: 'a' }, { name: 'b' }, { id: 900, name: 'c' }];
      const held = new SqlSessionTemplate(engine.factory, 'BATCH').getMapper(OfferMapper);
      await engine.transaction(async () => {
        for (const row of rows) await held.insert(row);
      });
      expect(await offers.selectList((q) => q.orderByAsc('name'))).toMatchObject(rows);

      await database.query('delete from offer');
      const batch = [{ id: 0, name: 'a' }, { name: 'b' }, { id: 9000, name: 'c' }];
      await offers.insertBatch(batch);
      expect(await offers.selectList((q) => q.orderByAsc('name'))).toMatchObject(batch);
    });

    test('keeps it when the batch fails, and where no key is generated', async () => {
      const rows = [
        { id: 0, name: 'a' },
        { id: 7, name: 'a' },
      ];
      await expect(offers.insertBatch(rows)).rejects.toThrow(DuplicateKeyError);
      expect(rows[0].id).toBe(0);

      const levels = engine.sql.getMapper(LevelMapper);
      const ground = { id: 0 };
      await levels.insert(ground);
      expect([ground, ...(await levels.selectByIds(new Set([0])))]).toEqual([{ id: 0 }, { id: 0 }]);
    });
  });
});
