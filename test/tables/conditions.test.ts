import fc from 'fast-check';
import { BaseMapper, BindingError, PageRequest, Table, TooManyResultsError } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { enginesOn } from './support';

interface Parcel {
  id: number;
  state: 'open' | 'sent';
  weightGrams: number;
  label: string | null;
  gone: boolean;
}

@Table('parcel', { softDelete: 'gone' })
export abstract class ParcelMapper extends BaseMapper<Parcel> {}

const LABELS = ['50% off', '50 off', 'a_b', 'axb', 'wow!', 'back\\slash', null];
const ALL: Parcel[] = Array.from({ length: 14 }, (_, index) => ({
  id: index + 1,
  state: index % 3 === 0 ? 'sent' : 'open',
  weightGrams: (index * 37) % 10,
  label: LABELS[index % 7],
  gone: index >= 7 && index % 2 === 0,
}));
const ALIVE = ALL.filter(({ gone }) => !gone);

describeOnEachDatabase('the conditions of a table mapper', (database) => {
  const engine = enginesOn(database);
  let parcels: ParcelMapper;
  const ids = async (where) => (await parcels.selectList(where)).map(({ id }) => id).sort((a, b) => a - b);
  const idsOf = (test) => ALIVE.filter(test).map(({ id }) => id);

  beforeAll(async () => {
    await database.query(
      'create table parcel (id int primary key, state varchar(9), weight_grams int, label varchar(20), gone boolean)',
    );
    parcels = engine([ParcelMapper]).sql.getMapper(ParcelMapper);
  });
  beforeEach(async () => {
    await database.query('delete from parcel');
    await parcels.insertBatch(ALL);
  });

  test('any tree of them selects the rows that it describes, and never a deleted one', async () => {
    const weight = fc.integer({ min: 0, max: 9 });
    const label = fc.constantFrom(...LABELS);
    const comparisons = { gt: (a, b) => a > b, ge: (a, b) => a >= b, lt: (a, b) => a < b, le: (a, b) => a <= b };
    const leaf = fc.oneof(
      fc.tuple(fc.constantFrom(...Object.keys(comparisons)), weight).map(([name, value]) => ({
        add: (q) => q[name]('weightGrams', value),
        holds: (row) => comparisons[name](row.weightGrams, value),
      })),
      fc.tuple(weight, weight).map(([from, to]) => ({
        add: (q) => q.between('weightGrams', from, to),
        holds: (row) => row.weightGrams >= from && row.weightGrams <= to,
      })),
      label.map((value) => ({ add: (q) => q.eq('label', value), holds: (row) => row.label === value })),
      label.map((value) => ({
        add: (q) => q.ne('label', value),
        holds: (row) => row.label !== null && row.label !== value,
      })),
      fc.array(label, { maxLength: 3 }).map((values) => ({
        add: (q) => q.in('label', values),
        holds: (row) => values.includes(row.label),
      })),
      fc.array(label, { maxLength: 3 }).map((values) => ({
        add: (q) => q.notIn('label', new Set(values)),
        holds: (row) => values.length === 0 || (row.label !== null && !values.includes(row.label)),
      })),
    );
    const chainOf = (step) =>
      fc
        .array(fc.tuple(fc.constantFrom('plain', 'and', 'or'), step, leaf), { minLength: 1, maxLength: 3 })
        .map((steps) => ({
          add(q) {
            for (const [joint, group, single] of steps) {
              if (joint === 'plain') single.add(q);
              else q[joint](group.add);
            }
          },
          holds(row) {
            const alternatives = [];
            for (const [joint, group, single] of steps) {
              if (joint === 'or' || alternatives.length === 0) alternatives.push([]);
              alternatives.at(-1).push(joint === 'plain' ? single : group);
            }
            return alternatives.some((terms) => terms.every((term) => term.holds(row)));
          },
        }));
    const property = fc.asyncProperty(chainOf(chainOf(leaf)), async ({ add, holds }) => {
      expect(await ids(add)).toEqual(idsOf(holds));
      expect(await parcels.selectCount(add)).toBe(idsOf(holds).length);
    });
    await fc.assert(property, { seed: 13, numRuns: 80 });
  });

  test.each(['%', '_', '!', '\\', '0% o', ''])('like takes %p as plain text', async (text) => {
    expect(await ids((q) => q.like('label', text))).toEqual(idsOf(({ label }) => label?.includes(text)));
    expect(await ids((q) => q.likeLeft('label', text))).toEqual(idsOf(({ label }) => label?.endsWith(text)));
    expect(await ids((q) => q.likeRight('label', `50${text}`))).toEqual(
      idsOf(({ label }) => label?.startsWith(`50${text}`)),
    );
  });

  test('when applies its part only if asked, and an empty group is left out', async () => {
    const search = (state) => (q) =>
      q
        .isNotNull('label')
        .when(state, (inner, given) => inner.eq('state', given))
        .or((inner) => inner.when(false, (never) => never.isNull('label')));
    expect(await ids(search(undefined))).toEqual(idsOf(({ label }) => label !== null));
    expect(await ids(search('sent'))).toEqual(idsOf(({ label, state }) => label !== null && state === 'sent'));
  });

  test('an order, a limit and a lock serve lists, single rows, counts and tests', async () => {
    const heaviest = (q) => q.orderByDesc('weightGrams').orderByAsc('id');
    const sorted = ALIVE.toSorted((a, b) => b.weightGrams - a.weightGrams || a.id - b.id);
    expect(await parcels.selectList((q) => heaviest(q).limit(3).forUpdate())).toEqual(sorted.slice(0, 3));
    expect(await parcels.selectOne((q) => heaviest(q).limit(1))).toEqual(sorted[0]);
    expect(await parcels.selectOne((q) => q.eq('id', 9))).toBeNull();
    await expect(parcels.selectOne(heaviest)).rejects.toThrow(TooManyResultsError);
    expect(await parcels.selectCount((q) => heaviest(q).limit(4).forUpdate())).toBe(4);
    expect(await parcels.selectCount()).toBe(ALIVE.length);
    expect([await parcels.exists((q) => q.eq('id', 8)), await parcels.exists((q) => q.eq('id', 9))]).toEqual([
      true,
      false,
    ]);
  });

  test('pages are in the order of the key wherever nothing else orders them', async () => {
    const open = (q) => q.orderByDesc('state');
    const pages = await Promise.all([0, 1, 2].map((page) => parcels.selectPage(PageRequest.of(page, 4), open)));
    expect(pages.flatMap(({ content }) => content)).toEqual(ALIVE.toSorted((a, b) => b.state.localeCompare(a.state)));
    expect(pages.map(({ totalElements }) => totalElements)).toEqual([11, 11, 11]);
  });

  test('a write can be ordered and limited', async () => {
    expect(await parcels.update({ label: 'last' }, (q) => q.eq('state', 'sent').orderByDesc('id').limit(2))).toBe(2);
    expect(await ids((q) => q.eq('label', 'last'))).toEqual([7, 10]);
    expect(await parcels.delete((q) => q.all().orderByAsc('id').limit(3))).toBe(3);
    expect(await ids(undefined)).toEqual(idsOf(({ id }) => id > 3));
  });

  test.each([
    ['nothing', (q) => q],
    ['a when that is off', (q) => q.when(false, (inner) => inner.eq('id', 1))],
    ['an empty group', (q) => q.and((inner) => inner)],
    ['only a limit', (q) => q.limit(1)],
    ['a notIn of no values', (q) => q.notIn('id', [])],
    ['an or that holds for every row', (q) => q.eq('id', 1).or((inner) => inner.notIn('id', []))],
  ])('a write whose condition is %s is refused', async (_, where) => {
    await expect(parcels.delete(where)).rejects.toThrow(/would reach every row.*q\.all\(\)/);
    await expect(parcels.update({ label: 'x' }, where)).rejects.toThrow(BindingError);
    expect(await parcels.selectList((q) => q.orderByAsc('id'))).toEqual(ALIVE);
  });

  test.each([
    [(q) => q.eq('stat', 'open'), /names stat, but Parcel has no such field\. Did you mean state\?/],
    [(q) => q.orderByAsc('id; drop table parcel'), /no such field/],
    [(q) => q.eq('constructor', 1), /no such field/],
    [(q) => q.eq('label', undefined), /undefined for label/],
    [(q) => q.in('id', [1, undefined]), /undefined for id/],
    [(q) => q.eq('id', undefined).or((inner) => inner.all()), /undefined for id/],
    [(q) => q.eq('label', 0), /a number for label, which must be a string/],
    [(q) => q.eq('id', { gt: 0 }), /an object for id/],
    [(q) => q.eq('id', [1]), /an array for id/],
    [(q) => q.eq('state', 'lost'), /one of open, sent/],
    [(q) => q.gt('id', null), /compares id with null/],
    [(q) => q.in('id', '12'), /needs an array/],
    [(q) => q.like('label', undefined), /needs a text/],
    [(q) => q.like('id', '1'), /no string/],
    [(q) => q.limit('1'), /whole number/],
    [(q) => q.and((inner) => inner.limit(1)), /outside the group/],
    [async (q) => q.eq('id', 1), /async condition/],
    [{ id: 1 }, /needs a condition such as/],
  ])('mistake %# is a BindingError', async (where, message) => {
    const failure = parcels.selectList(where as never);
    await expect(failure).rejects.toThrow(BindingError);
    await expect(failure).rejects.toThrow(message);
  });
});
