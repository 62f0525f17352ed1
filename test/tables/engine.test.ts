import {
  BaseMapper,
  BindingError,
  BuilderError,
  CacheNamespace,
  ConfigurationError,
  Interceptor,
  Intercepts,
  MappedTypes,
  Mapper,
  MybatisConfiguration,
  Select,
  Table,
  TypeHandler,
} from 'beanbatis';
import { describeOn } from '../support/databases';
import { enginesOn } from './support';

export class Money {
  constructor(readonly cents: number) {}
}

export class Invoice {
  id!: number;
  amount!: Money;
  author: string | null = null;
}

/** A team's own base. */
export abstract class Repository<T extends { id: number }> extends BaseMapper<T> {
  async require(id: number): Promise<T> {
    return (await this.selectById(id as never)) ?? Promise.reject(new Error('none'));
  }
}

@Table('main.invoice')
export abstract class InvoiceMapper extends Repository<Invoice> {
  @Select('select max(id) from invoice') abstract lastId: () => Promise<number>;
}

@CacheNamespace()
@Table('invoice')
export abstract class CachedMapper extends BaseMapper<Pick<Invoice, 'id' | 'author'>> {}

@MappedTypes(Money)
class MoneyHandler extends TypeHandler<Money> {
  toDatabase(money) {
    return money.cents;
  }
  fromDatabase(cents) {
    return new Money(Number(cents));
  }
}

describeOn(['sqlite'], 'the statements of a table mapper are ordinary ones', (database) => {
  const start = enginesOn(database);
  const invoicesWith = (configure = (_) => {}) => {
    const { sql } = start([InvoiceMapper], (configuration) => {
      configuration.addTypeHandler(new MoneyHandler());
      configure(configuration);
    });
    return { sql, invoices: sql.getMapper(InvoiceMapper) };
  };
  const withXml = (xml: string) => (configuration) =>
    configuration.addMapperXml(`<mapper namespace="com.shop.InvoiceMapper">${xml}</mapper>`, 'Invoice.xml');

  beforeAll(() => database.query('create table invoice (id integer primary key, amount int, author text)'));
  beforeEach(() => database.query("delete from invoice; insert into invoice values (1, 250, 'Ada')"));

  test('type handlers convert, rows of a class are instances, and other methods stand beside them', async () => {
    const { invoices } = invoicesWith((configuration) => configuration.configure({ autoMappingBehavior: 'NONE' }));
    await invoices.insert({ amount: new Money(99) });
    const [found] = await invoices.selectList((q) => q.lt('amount', new Money(100)));
    expect(found).toStrictEqual(Object.assign(new Invoice(), { id: 2, amount: new Money(99) }));
    expect(await invoices.require(await invoices.lastId())).toStrictEqual(found);
  });

  test('a plugin sees each, and can fill in a field before the SQL is made', async () => {
    const seen = [];
    @Intercepts('Executor.update')
    class Author extends Interceptor {
      intercept(invocation) {
        seen.push(invocation.statement.id);
        for (const row of [invocation.parameter].flat()) row.author ??= 'plugin';
        return invocation.proceed();
      }
    }
    const { invoices } = invoicesWith((configuration) => configuration.addInterceptor(new Author()));
    await invoices.insert({});
    await invoices.insertBatch([{ amount: new Money(1) }, { amount: new Money(2) }]);
    expect(seen).toEqual(['InvoiceMapper.insert', 'InvoiceMapper.insertBatch']);
    expect(await invoices.selectCount((q) => q.eq('author', 'plugin'))).toBe(3);
  });

  test('a cache answers their selects, and each of their writes clears it', async () => {
    const cached = start([CachedMapper]).sql.getMapper(CachedMapper);
    expect(await cached.selectCount()).toBe(1);
    await database.query('insert into invoice (id) values (2)');
    expect(await cached.selectCount()).toBe(1);
    await cached.insertBatch([{ id: 7 }, { author: 'two statements' }]);
    expect(await cached.selectCount()).toBe(4);
  });

  test('XML with the same id replaces one, unless it is for another database', async () => {
    const { invoices } = invoicesWith(
      withXml(`<update id="deleteById">update invoice set author = 'void' where id = #{id}</update>
        <select id="selectList">select id from invoice</select>
        <select id="selectById" databaseId="oracle">select nothing from dual</select>`),
    );
    expect(await invoices.deleteById(1)).toBe(1);
    expect((await invoices.selectById(1)).author).toBe('void');
    expect(await invoices.selectList()).toHaveLength(1);
    await expect(invoices.selectList((q) => q.eq('id', 2))).rejects.toThrow(BindingError);
  });

  test('a nested select and a session can name one', async () => {
    const { sql } = invoicesWith(
      withXml(`<resultMap id="payment" type="map"><association property="invoice" column="ref" select="selectById"/></resultMap>
        <select id="payment" resultMap="payment">select '1' as ref</select>`),
    );
    expect(await sql.selectOne('com.shop.InvoiceMapper.payment')).toMatchObject({ invoice: { author: 'Ada' } });
    expect(await sql.selectOne('selectCount', (q) => q.eq('id', 1))).toBe(1);
  });
});

describe('start-up refuses', () => {
  const problemOf = (mapper) => {
    const configuration = new MybatisConfiguration({ mapUnderscoreToCamelCase: true });
    configuration.addMapper(mapper);
    return () => configuration.validate();
  };
  interface Note {
    id: number;
    bodyText: string;
    body_text?: string;
    at: Date;
  }
  type Plain = Omit<Note, 'body_text'>;

  test.each([
    [{ id: 'key' }, /names key in @Table, but .* has no such field/],
    [{ columns: { bodyTxt: 'body' } }, /Did you mean bodyText\?/],
    [{ exclude: ['id'] }, /needs a column for id/],
    [{ version: 'bodyText' }, /must be declared a number/],
    [{ version: 'id' }, /one field twice/],
    [{ softDelete: 'at' }, /a Date \| null/],
  ])('the options %j', (options, message) => {
    @Table('note', options as never)
    abstract class Optioned extends BaseMapper<Plain> {}
    expect(problemOf(Optioned)).toThrow(BuilderError);
    expect(problemOf(Optioned)).toThrow(message);
  });

  test('a mapper whose parts are missing, with its file and line', () => {
    abstract class NoTable extends BaseMapper<Plain> {}
    @Table('note')
    abstract class NoKey extends BaseMapper<{ code: string }> {}
    @Table('note')
    abstract class NoRow extends BaseMapper<Record<string, unknown>> {}
    @Table('note')
    abstract class Twice extends BaseMapper<Note> {}
    @Table('note')
    abstract class NoBase {}
    @Mapper({ methods: {} })
    @Table('note')
    abstract class Untyped extends BaseMapper<Plain> {}

    expect(problemOf(NoTable)).toThrow(/engine\.test\.ts:\d+ {2}NoTable extends BaseMapper, so it needs @Table/);
    expect(problemOf(NoKey)).toThrow(/has no key/);
    expect(problemOf(NoRow)).toThrow(/needs a row type whose fields are known/);
    expect(problemOf(Twice)).toThrow(/column body_text for both bodyText and body_text/);
    expect(problemOf(NoBase)).toThrow(/does not extend the BaseMapper/);
    expect(problemOf(Untyped)).toThrow(/row type of Untyped cannot be read/);
  });

  test.each([[undefined], ['t', { softdelete: 'x' }], ['t', { id: [] }], ['t', { columns: { a: 1 } }]])(
    'the arguments of @Table %#',
    (...args) => expect(() => Table(...(args as [never]))).toThrow(ConfigurationError),
  );
});
