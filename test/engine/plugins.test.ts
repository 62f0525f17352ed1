import {
  ConfigurationError,
  ExecutorError,
  Interceptor,
  Intercepts,
  Mapper,
  type Page,
  PageRequest,
  RowBounds,
} from 'beanbatis';
import { describeOn } from '../support/databases';
import { collect, createLibrary, useEngine } from './support';

@Mapper('m')
abstract class Books {
  abstract ids(low: number, high: number): Promise<number[]>;
  abstract stream(): AsyncIterable<number>;
  abstract page(request: PageRequest): Promise<Page<{ id: number }>>;
  abstract retitle(book: { id: number; title?: string }): Promise<number>;
}

const XML = `
  <select id="ids">select id, author_id from book where id between #{low} and #{high} order by id</select>
  <select id="stream">select id, author_id from book order by id</select>
  <select id="page">select id, author_id from book order by id</select>
  <update id="retitle">update book set title = #{title} where id = #{id}</update>`;

function plugin(points, intercept) {
  @Intercepts(...[points].flat())
  class Plugin extends Interceptor {
    intercept = intercept;
  }
  return new Plugin();
}

describeOn(['sqlite'], 'plugins', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));
  const booksWith = (plugins, xml = XML) => {
    const { configuration, template } = engine(xml);
    for (const each of [plugins].flat()) configuration.addInterceptor(each);
    return template.getMapper(Books);
  };
  const titleOf = async (id) => (await database.query(`select title from book where id = ${id}`))[0].title;

  test('the steps of a select run in order, and the plugin added last is the outermost', async () => {
    const steps = [];
    const tracing = (name, points) =>
      plugin(points, (call) => (steps.push(`${name} ${call.point} ${call.statement.id}`), call.proceed()));
    const inner = tracing('inner', [
      'ResultSetHandler.handleResultSets',
      'ParameterHandler.setParameters',
      'StatementHandler.prepare',
      'Executor.query',
    ]);
    expect(await booksWith([inner, tracing('outer', 'Executor.query')]).ids(0, 10)).toEqual([10]);
    expect(steps).toEqual([
      'outer Executor.query m.ids',
      'inner Executor.query m.ids',
      'inner StatementHandler.prepare m.ids',
      'inner ParameterHandler.setParameters m.ids',
      'inner ResultSetHandler.handleResultSets m.ids',
    ]);
  });

  test('Executor.update can fill in the parameter before the SQL reads it', async () => {
    const audit = plugin('Executor.update', (call) => {
      expect(call.boundSql.values).toEqual([null, 20]);
      call.parameter.title = 'Audited';
      return call.proceed();
    });
    expect(await booksWith(audit).retitle({ id: 20 })).toBe(1);
    expect(await titleOf(20)).toBe('Audited');
  });

  test('Executor.query can replace the arguments, the SQL or the bounds, or answer by itself', async () => {
    const ids = (intercept) => booksWith(plugin('Executor.query', intercept)).ids(0, 99);
    expect(await ids((call) => call.proceed({ parameter: { ...call.parameter, low: 11 } }))).toEqual([11, 20]);
    expect(await ids((call) => call.proceed({ boundSql: call.boundSql.wrap('', 'limit ?', [1]) }))).toEqual([10]);
    expect(await ids((call) => call.proceed({ rowBounds: new RowBounds(2) }))).toEqual([20]);
    expect(await ids(() => [7])).toEqual([7]);
  });

  test('SQL that a plugin narrows is narrowed for cursors, pages, totals and cache keys too', async () => {
    let author = 1;
    const tenant = plugin('StatementHandler.prepare', async (call) =>
      (await call.proceed()).wrap('select * from (', ') t where author_id = ?', [author]),
    );
    const books = booksWith(tenant, `<cache/>${XML}`);
    expect(await collect(books.stream())).toEqual([10, 11]);
    expect(await books.page(PageRequest.of(0, 1))).toMatchObject({ content: [{ id: 10 }], totalElements: 2 });
    expect(await books.ids(0, 99)).toEqual([10, 11]);
    author = 2;
    expect(await books.ids(0, 99)).toEqual([20]);
  });

  test('values and results can be changed, of cursors too', async () => {
    const shout = plugin('ParameterHandler.setParameters', async (call) =>
      (await call.proceed()).map((value) => value.toUpperCase?.() ?? value),
    );
    const negate = plugin('ResultSetHandler.handleResultSets', async (call) => (await call.proceed()).map((id) => -id));
    const skipFirst = plugin('Executor.queryCursor', (call) => call.proceed({ rowBounds: new RowBounds(1) }));
    const books = booksWith([shout, negate, skipFirst]);
    await books.retitle({ id: 11, title: 'quiet' });
    expect(await titleOf(11)).toBe('QUIET');
    expect([await books.ids(0, 10), await collect(books.stream())]).toEqual([[-10], [-11, -20]]);
  });

  test("a plugin's own error passes through, and a forgotten return is an error that names the plugin", async () => {
    const refusal = new Error('not allowed');
    await expect(booksWith(plugin('Executor.update', () => Promise.reject(refusal))).retitle({ id: 10 })).rejects.toBe(
      refusal,
    );
    await expect(booksWith(plugin('Executor.query', () => {})).ids(0, 1)).rejects.toThrow(
      'The plugin Plugin gave no usable result',
    );
    await expect(booksWith(plugin('ParameterHandler.setParameters', () => [])).ids(0, 1)).rejects.toThrow(
      ExecutorError,
    );
  });

  test('a misspelt point, and an object that is no plugin, are refused', () => {
    expect(() => plugin('Executor.qeury', () => {})).toThrow('Did you mean Executor.query?');
    expect(() => booksWith({ intercept() {} })).toThrow(ConfigurationError);
  });
});
