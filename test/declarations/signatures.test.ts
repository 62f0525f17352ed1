import {
  BuilderError,
  EmptyResultError,
  type Page,
  PageRequest,
  type ResultHandler,
  RowBounds as Bounds,
  Select,
  TooManyResultsError,
} from 'beanbatis';
import type { Missing } from './fixtures/no-such-file';
import { CrudMapper } from './fixtures/crud-mapper';
import { mapperOf, NO_ROW, TWO_ROWS } from './engine';

interface Row {
  id: string;
}

const ROWS = [{ id: '1' }, { id: '2' }];

describe('the return type decides between one row and many', () => {
  test('every spelling of a list gives all rows', async () => {
    type Rows = Row[];
    type Async<T> = Promise<T>;
    abstract class Lists {
      abstract brackets(): Promise<Row[]>;
      abstract generic(): Promise<ReadonlyArray<Row>>;
      abstract readonly(): Promise<readonly Row[]>;
      abstract aliased(): Async<Rows>;
      abstract nullable(): Promise<Row[] | null>;
    }
    const names = ['brackets', 'generic', 'readonly', 'aliased', 'nullable'] as const;
    const lists = mapperOf(Lists, Object.fromEntries(names.map((name) => [name, TWO_ROWS])));
    for (const name of names) expect(await lists[name]()).toEqual(ROWS);
  });

  test('no row gives the declared empty value, or an error when there is none', async () => {
    type Maybe<T> = T | null;
    abstract class Singles {
      abstract orNull(): Promise<Maybe<Row>>;
      abstract orUndefined(): Promise<Row | undefined>;
      abstract required(): Promise<Row>;
      abstract tooMany(): Promise<Row | null>;
    }
    const singles = mapperOf(Singles, { orNull: NO_ROW, orUndefined: NO_ROW, required: NO_ROW, tooMany: TWO_ROWS });
    expect(await singles.orNull()).toBeNull();
    expect(await singles.orUndefined()).toBeUndefined();
    await expect(singles.required()).rejects.toThrow(EmptyResultError);
    await expect(singles.tooMany()).rejects.toThrow(TooManyResultsError);
  });

  test('maps, cursors, pages, bounds and handlers are known by their types', async () => {
    abstract class Forms {
      abstract byId(): Promise<Map<string, Row>>;
      abstract stream(): AsyncIterable<Row>;
      abstract page(request: PageRequest): Promise<Page<Row>>;
      abstract bounded(bounds: Bounds): Promise<Row[]>;
      abstract each(handler: ResultHandler<Row>): Promise<void>;
    }
    const names = ['byId', 'stream', 'page', 'bounded', 'each'];
    const forms = mapperOf(Forms, Object.fromEntries(names.map((name) => [name, TWO_ROWS])));
    const [streamed, handled]: Row[][] = [[], []];
    for await (const row of forms.stream()) streamed.push(row);
    await forms.each((row) => handled.push(row));

    expect([streamed, handled]).toEqual([ROWS, ROWS]);
    expect([...(await forms.byId())]).toEqual(ROWS.map((row) => [row.id, row]));
    expect(await forms.page(PageRequest.of(1, 1))).toMatchObject({ content: [{ id: '2' }], totalElements: 2 });
    expect(await forms.bounded(new Bounds(1, 1))).toEqual([{ id: '2' }]);
  });

  test("a type of the user's that is called Page is a row like any other", async () => {
    interface Page<T> {
      id: T;
    }
    abstract class Pages {
      abstract find(): Promise<Page<string>>;
    }
    expect(await mapperOf(Pages, { find: 'select 7 as id' }).find()).toEqual({ id: '7' });
  });

  test('a type that cannot be followed is mapped by its columns, where the form is still clear', async () => {
    abstract class Unfollowed {
      abstract list(): Promise<Missing[]>;
    }
    expect(await mapperOf(Unfollowed, { list: 'select 1 as a, 2 as b' }).list()).toEqual([{ a: 1, b: 2 }]);
  });

  test('whatever leaves it open is refused, all at once, each with its line', () => {
    abstract class Vague {
      abstract untyped();
      abstract plain(): Row[];
      abstract anything(): Promise<unknown>;
      abstract either(): Promise<Row | Row[]>;
      abstract tuple(): Promise<[Row, Row]>;
      abstract unfollowed(): Promise<Missing>;
      abstract unpaged(): Promise<Page<Row>>;
      abstract table: string;
      abstract twice(id: number): Promise<Row>;
      abstract twice(ids: number[]): Promise<Row[]>;
    }
    let problems: BuilderError['problems'] = [];
    try {
      mapperOf(Vague);
    } catch (error) {
      ({ problems } = error as BuilderError);
    }
    expect(problems.map(({ message }) => message)).toEqual(
      [
        'Vague.untyped has no return type',
        'Vague.plain returns Row[], which a mapper cannot return',
        'Vague.anything returns Promise<unknown>, which may be one row or many',
        'Vague.either returns Promise<Row | Row[]>, which may be one row or many',
        'Vague.tuple returns Promise<[Row, Row]>, which may be one row or many',
        'Vague.unfollowed returns Promise<Missing>, but Missing cannot be followed',
        'Vague.unpaged returns a Page, but has no parameter',
        'Vague.table is abstract but not a method',
        'Vague.twice is overloaded',
      ].map((text) => expect.stringContaining(text)),
    );
    const lines = require('node:fs').readFileSync(__filename, 'utf8').split('\n');
    for (const { file, line = 0, message } of problems) {
      expect(file).toBe(__filename);
      expect(lines[line - 1]).toContain(`abstract ${/\.(\w+)/.exec(message)?.[1]}`);
    }
  });
});

describe('members', () => {
  test('parameters are reached by name, destructured ones by place, and a rest parameter as one list', async () => {
    abstract class Parameters {
      abstract named(this: Parameters, first: string, second?: string): Promise<string>;
      abstract lone({ a, b }: { a: number; b: number }): Promise<number>;
      abstract second(factor: number, { a }: { a: number }): Promise<number>;
      abstract rest(least: number, ...ids: number[]): Promise<number[]>;
    }
    const mapper = mapperOf(Parameters, {
      named: "select #{second} || '-' || #{first}",
      lone: 'select #{a} - #{b}',
      second: 'select #{factor} * #{param2.a}',
      rest: `select id from (${TWO_ROWS}) where id >= #{least} and id in (#{ids})`,
    });
    expect(await mapper.named('a', 'b')).toBe('b-a');
    expect(await mapper.lone({ a: 5, b: 3 })).toBe(2);
    expect(await mapper.second(2, { a: 4 })).toBe(8);
    expect(await mapper.rest(2, 1, 2, 3)).toEqual([2]);
  });

  test('a property of function type is a method, however the type is written', async () => {
    type Finder<T> = (value: number) => Promise<T>;
    interface Caller {
      (value: number): Promise<bigint>;
    }
    abstract class Properties {
      @Select('select #{value}') abstract inline: (value: number) => Promise<boolean>;
      @Select('select #{value}') abstract readonly aliased: Finder<string>;
      @Select('select #{value}') abstract callable: Caller;
    }
    const mapper = mapperOf(Properties);
    expect([await mapper.inline(1), await mapper.aliased(1), await mapper.callable(1)]).toEqual([true, '1', 1n]);
  });

  test("a generic base's methods take the type arguments that reach them", async () => {
    abstract class Middle<T> extends CrudMapper<{ id: T }, string> {}
    abstract class Rows extends Middle<bigint> {}
    const rows = mapperOf(Rows, { find: 'select #{key} as id', list: TWO_ROWS });
    expect(await rows.find('5')).toEqual({ id: 5n });
    expect(await rows.list()).toEqual([{ id: 1n }, { id: 2n }]);
  });

  test('a method that a subclass implements needs no statement', async () => {
    abstract class Rows extends CrudMapper<Row> {
      async find(key: number) {
        return (await this.list())[key] ?? null;
      }
    }
    expect(await mapperOf(Rows, { list: TWO_ROWS }).find(1)).toEqual({ id: '2' });
  });

  test('a base that cannot be followed is refused, since it may have methods', () => {
    const mixin = () => class {};
    abstract class Mixed extends mixin() {}
    expect(() => mapperOf(Mixed)).toThrow(BuilderError);
    expect(() => mapperOf(Mixed)).toThrow('Mixed extends mixin(), which cannot be followed');
  });
});
