import { ConfigurationError, EmptyResultError, Mapper, MybatisConfiguration, Select } from 'beanbatis';
import { mapperOf, NO_ROW, TWO_ROWS } from './engine';

describe('classes of one name in one file are told apart', () => {
  abstract class Twin {
    abstract find(): Promise<boolean>;
  }

  test('the outer one', async () => {
    expect(await mapperOf(Twin, { find: 'select 1' }).find()).toBe(true);
  });

  test('one that shadows it', async () => {
    abstract class Twin {
      abstract find(): Promise<string>;
    }
    expect(await mapperOf(Twin, { find: 'select 1' }).find()).toBe('1');
  });

  test('one that is added after an await, by another function', async () => {
    abstract class Twin {
      abstract find(): Promise<bigint[]>;
    }
    expect(await (await later(Twin)).find()).toEqual([1n]);
  });

  test('one that is decorated', async () => {
    @Mapper('com.shop.Twin')
    abstract class Twin {
      abstract find(): Promise<string[]>;
    }
    expect(await mapperOf(Twin, { find: 'select 1' }, 'com.shop.Twin').find()).toEqual(['1']);
  });

  test('one that has left its function, if it is decorated', async () => {
    const make = () => {
      @Mapper()
      abstract class Twin {
        abstract find(): Promise<number[]>;
      }
      return Twin;
    };
    expect(await mapperOf(make(), { find: 'select 1' }).find()).toEqual([1]);
  });
});

async function later<T>(type: abstract new () => T): Promise<T> {
  await new Promise((resolve) => setImmediate(resolve));
  return mapperOf(type, { find: 'select 1' });
}

test('where two classes could be the one, neither is guessed', () => {
  const makers = [
    () => {
      abstract class Rival {}
      return Rival;
    },
    () => {
      abstract class Rival {}
      return Rival;
    },
  ];
  expect(() => mapperOf(makers[0]())).toThrow(/may be this class or the one at .*sources\.test\.ts:\d+\. Rename/);
});

test('a class with no declaration is refused, and the error names the remedies', () => {
  const type = new Function('return class Unwritten {}')();
  expect(() => mapperOf(type)).toThrow(/Unwritten cannot be found.*"declaration": true.*beanbatis manifest.*methods/);
});

test('what is not a class is refused', () => {
  expect(() => new MybatisConfiguration().addMapper(undefined as never)).toThrow(/must be a class.*circular import/);
});

describe('methods', () => {
  test('declare a mapper that has no types, and a select gives all rows by default', async () => {
    const type = new Function('return class Plain {}')();
    Select('select 3 as id, 4 as n')(type.prototype, 'decorated');
    Mapper({
      namespace: 'com.shop.Rows',
      methods: { list: {}, minus: { params: ['a', 'b'], returns: 'optional' }, none: { returns: 'one' } },
    })(type);
    const selects = { list: 'select 1 as a, 2 as b', minus: 'select #{b} - #{a} as n, 0 as m', none: NO_ROW };
    const plain: Record<string, (...args: number[]) => Promise<unknown>> = mapperOf(type, selects, 'com.shop.Rows');
    expect(await plain.list()).toEqual([{ a: 1, b: 2 }]);
    expect(await plain.minus(1, 5)).toEqual({ n: 4, m: 0 });
    expect(await plain.decorated()).toEqual([{ id: 3, n: 4 }]);
    await expect(plain.none()).rejects.toThrow(EmptyResultError);
  });

  test('come before the source, and are inherited', async () => {
    @Mapper({ methods: { find: { returns: 'many' } } })
    abstract class Base {
      abstract find(): Promise<unknown>;
    }
    @Mapper({ methods: {} })
    abstract class Derived extends Base {}
    expect(await mapperOf(Derived, { find: TWO_ROWS }).find()).toHaveLength(2);
  });

  test.each([
    [{ method: {} }, 'method is unknown. Use namespace and methods. Did you mean methods?'],
    [{ methods: { find: { returns: 'optinal' } } }, 'Did you mean optional?'],
    [{ methods: { find: { params: 'id' } } }, 'methods.find.params must be a list of names'],
    [{ methods: { find: { params: ['id', 'id'] } } }, 'has a name twice'],
    [{ methods: { find: 'many' } }, 'methods.find must be an object'],
    ['', 'the namespace must be a name'],
    [class Bare {}, 'write @Mapper() on Bare, with parentheses'],
  ])('a mistake in %j is explained', (options, message) => {
    expect(() => Mapper(options as never)).toThrow(ConfigurationError);
    expect(() => Mapper(options as never)).toThrow(message);
  });
});
