import { types } from 'node:util';
import {
  AopConfigError,
  Around,
  Aspect,
  Bean,
  BootApplication,
  createDataSource,
  currentTransaction,
  DataSourceTransactionManager,
  IllegalTransactionStateError,
  Import,
  MybatisConfiguration,
  Service,
  SqlSessionFactory,
  SqlSessionTemplate,
  Transactional,
  TransactionTemplate,
  UseDataSource,
  withTransactions,
} from 'beanbatis';
import { run, warnings } from '../environment/project';
import { describeOn } from '../support/databases';

const XML = `<mapper namespace="ledger">
  <insert id="add">insert into entry (id) values (#{id})</insert>
</mapper>`;

/** Wraps a method as libraries do, and keeps nothing of it. */
const Wrapped = () => (_target, _name, descriptor) => {
  const method = descriptor.value;
  descriptor.value = async function (...args) {
    await null;
    return method.apply(this, args);
  };
};

const Tagged = (key) => (_target, _name, descriptor) => {
  Reflect.defineMetadata(key, true, descriptor.value);
  descriptor.value[key] = true;
};

describeOn(['sqlite'], '@Transactional without the container', ({ url, query }) => {
  let dataSource, manager, template;
  const templateOn = (source, options = {}) => {
    const configuration = new MybatisConfiguration(options);
    configuration.addMapperXml(XML, 'ledger.xml');
    return new SqlSessionTemplate(new SqlSessionFactory(configuration, source));
  };
  const add = (id) => template.insert('ledger.add', { id });
  const ids = async () => (await query('select id from entry order by id')).map(({ id }) => id);
  const addAndFail = async (id) => {
    await add(id);
    throw new RangeError('refused');
  };

  beforeEach(async () => {
    await query('drop table if exists entry; create table entry (id int primary key)');
    dataSource = createDataSource({ url });
    manager = new DataSourceTransactionManager(dataSource);
    template = templateOn(dataSource);
  });
  afterEach(() => dataSource.close());

  describe('withTransactions', () => {
    test('advises the object itself, with its private fields and its calls through this', async () => {
      class Ledger {
        #next = 1;
        @Transactional({ propagation: 'NESTED' }) async refused() {
          await addAndFail(this.#next++);
        }
        @Transactional() async post() {
          await add(this.#next++);
          await this.refused().catch(() => {});
        }
      }
      const ledger = new Ledger();
      expect(withTransactions(ledger, manager)).toBe(ledger);
      await ledger.post();
      expect([await ids(), warnings(), Object.keys(ledger)]).toEqual([[1], [], []]);
    });

    test('heeds a class, a base class, an override and a field', async () => {
      class Plain {
        async inherited() {
          await addAndFail(1);
        }
      }
      @Transactional()
      class Base extends Plain {
        async own() {
          await addAndFail(2);
        }
      }
      class Ledger extends Base {
        field = async () => addAndFail(3);
        async own() {
          await super.own();
        }
      }
      const ledger = withTransactions(new Ledger(), manager);
      for (const name of ['inherited', 'own', 'field']) await expect(ledger[name]()).rejects.toThrow('refused');
      expect([await ids(), warnings()]).toEqual([[], []]);
    });

    test('a call that goes around the object, by a bound function or the prototype, is advised too', async () => {
      class Ledger {
        handler = this.post.bind(this);
        constructor() {
          this.rebound = this.rebound.bind(this);
        }
        @Transactional() async post(id) {
          await addAndFail(id);
        }
        @Wrapped() @Transactional() async wrapped(id) {
          await addAndFail(id);
        }
        @Transactional({ propagation: 'REQUIRES_NEW' }) async rebound(id) {
          await addAndFail(id);
        }
      }
      const ledger = withTransactions(new Ledger(), manager);
      const { post, wrapped } = Ledger.prototype;
      for (const [id, method] of [ledger.handler, ledger.rebound, post, wrapped].entries()) {
        await expect(method.call(ledger, id)).rejects.toThrow('refused');
      }
      expect([await ids(), warnings()]).toEqual([[], []]);
    });

    test('such a call heeds its propagation inside another transactional call', async () => {
      class Ledger {
        boundPost = this.post.bind(this);
        boundTry = this.attempt.bind(this);
        @Transactional() async post(id) {
          await addAndFail(id);
        }
        @Transactional({ propagation: 'NESTED' }) async attempt(id) {
          await addAndFail(id);
        }
        @Transactional({ propagation: 'NOT_SUPPORTED' }) async without() {
          await this.boundPost(1);
        }
        @Transactional() async within() {
          await add(2);
          await this.boundTry(3).catch(() => {});
        }
      }
      const ledger = withTransactions(new Ledger(), manager);
      await expect(ledger.without()).rejects.toThrow('refused');
      await ledger.within();
      expect([await ids(), warnings()]).toEqual([[2], []]);
    });

    test('twice is once, and a second manager is refused', async () => {
      class Ledger {
        // SQLite would refuse a second transaction around this one.
        @Transactional({ propagation: 'REQUIRES_NEW' }) async post() {
          await add(1);
        }
      }
      const ledger = withTransactions(withTransactions(new Ledger(), manager), manager);
      await ledger.post();
      expect(await ids()).toEqual([1]);
      expect(() => withTransactions(ledger, new DataSourceTransactionManager(dataSource))).toThrow(/another manager/);
    });

    test('refuses what it cannot advise', () => {
      class Two {
        @Transactional({ transactionManager: 'reports' }) async one() {}
        @Transactional() async other() {}
      }
      class One {
        @Transactional({ transactionManager: 'reports' }) async one() {}
      }
      expect(() => withTransactions(new One(), manager)).not.toThrow();
      expect(() => withTransactions(new Two(), manager)).toThrow(/Two.one and Two.other ask for different/);
      expect(() => withTransactions(One, manager)).toThrow(/takes an instance/);
      expect(() => withTransactions(Promise.resolve(new One()), manager)).toThrow(/takes an instance/);
      expect(() => withTransactions(new One(), dataSource)).toThrow(/needs a manager/);
      expect(() => withTransactions(Object.freeze(new One()), manager)).toThrow(AopConfigError);
    });

    test('carries out @UseDataSource before the transaction begins, and checks its name', async () => {
      await using routing = createDataSource({
        dynamic: { primary: 'empty', datasource: { empty: { url: 'sqlite::memory:' }, books: { url } } },
      });
      template = templateOn(routing);
      class Ledger {
        @Transactional() @UseDataSource('books') async post(...list) {
          for (const id of list) await add(id);
        }
      }
      @UseDataSource('boks')
      class Misspelt {
        async post() {}
      }
      const routed = new DataSourceTransactionManager(routing);
      const ledger = withTransactions(new Ledger(), routed);
      await ledger.post(1);
      await expect(ledger.post(2, 1)).rejects.toMatchObject({ name: 'DuplicateKeyError' });
      expect(await ids()).toEqual([1]);
      expect(() => withTransactions(new Misspelt(), routed)).toThrow(/Did you mean books/);
    });

    test("an object keeps its manager when it becomes a bean, and gains the container's aspects", async () => {
      const seen = [];
      class Ledger {
        @Transactional() async post() {
          await addAndFail(1);
        }
      }
      @Aspect()
      class Watcher {
        @Around({ decorator: Transactional }) watch(call) {
          seen.push(call.method);
          return call.proceed();
        }
      }
      @BootApplication({ scan: [] })
      @Import(Watcher)
      class App {
        @Bean(Ledger) ledger() {
          return withTransactions(new Ledger(), manager);
        }
      }
      const context = await run(App, { properties: { 'spring.datasource.url': 'sqlite::memory:' } });
      await expect(context.getBean(Ledger).post()).rejects.toThrow('refused');
      expect([await ids(), seen]).toEqual([[], ['post']]);
    });
  });

  describe('a method that nothing has advised', () => {
    test('warns once, of the outermost method, and runs as it is written', async () => {
      class Ledger {
        @Transactional() async post(id) {
          await add(id);
        }
        @Transactional() async transfer(id) {
          await this.post(id);
          await addAndFail(id + 1);
        }
      }
      for (const id of [1, 3]) await expect(new Ledger().transfer(id)).rejects.toThrow('refused');
      expect(warnings()).toEqual([expect.stringMatching(/^Ledger\.transfer is @Transactional.*withTransactions/)]);
      expect(await ids()).toEqual([1, 2, 3, 4]);
    });

    test('under strict, is refused each time, before anything is written', async () => {
      template = templateOn(dataSource, { strict: true });
      class Ledger {
        @Transactional() async post() {
          await add(1);
        }
      }
      await expect(new Ledger().post()).rejects.toThrow(IllegalTransactionStateError);
      await expect(new Ledger().post()).rejects.toThrow(/Ledger\.post.*withTransactions/);
      await add(2);
      expect(await ids()).toEqual([2]);
    });

    test('is noticed by plain SQL, which is as strict as a configuration on its data source', async () => {
      class Ledger {
        @Transactional() async tagged(id) {
          return dataSource.sql`insert into entry (id) values (${id})`;
        }
        @Transactional() async compiled(id) {
          await dataSource.query('insert into entry (id) values (?)', [id]);
        }
      }
      await new Ledger().tagged(1);
      await new Ledger().compiled(2);
      expect(warnings().map((text) => text.split(' ')[0])).toEqual(['Ledger.tagged', 'Ledger.compiled']);
      templateOn(dataSource, { strict: true });
      await expect(new Ledger().tagged(3)).rejects.toThrow(IllegalTransactionStateError);
      await expect(new Ledger().compiled(4)).rejects.toThrow(IllegalTransactionStateError);
      await withTransactions(new Ledger(), manager).tagged(5);
      expect(await ids()).toEqual([1, 2, 5]);
    });

    test('says nothing with fakes', async () => {
      class Ledger {
        constructor(readonly entries) {}
        @Transactional() async post() {
          return this.entries.add();
        }
      }
      expect(await new Ledger({ add: async () => 7 }).post()).toBe(7);
      await add(1);
      expect(warnings()).toEqual([]);
    });

    test('is noticed whatever its kind', async () => {
      class Plain {
        async inherited() {
          await add(1);
        }
      }
      @Transactional()
      class Ledger extends Plain {
        promising() {
          return Promise.resolve().then(() => add(2));
        }
        async *steps() {
          yield 'before';
          yield await add(3);
        }
        async templated() {
          await new TransactionTemplate(manager).execute(() => add(4));
        }
        sum(a, b) {
          return a + b;
        }
      }
      class Branch extends Ledger {}
      const ledger = new Branch();
      await ledger.inherited();
      await ledger.promising();
      const steps = [];
      for await (const step of ledger.steps()) steps.push(step);
      await ledger.templated();
      expect([steps, ledger.sum(1, 2)]).toEqual([['before', 1], 3]);
      const named = warnings().map((text) => text.split(' ')[0]);
      expect(named).toEqual(['Branch.inherited', 'Branch.promising', 'Branch.steps', 'Branch.templated']);
    });

    test('is noticed when its class is also a bean', async () => {
      @Service()
      class Ledger {
        @Transactional() async post() {
          await add(currentTransaction() ? 1 : 2);
          return currentTransaction()?.name;
        }
      }
      @BootApplication({ scan: [] })
      @Import(Ledger)
      class App {}
      const context = await run(App, { properties: { 'spring.datasource.url': 'sqlite::memory:' } });
      const bean = context.getBean(Ledger);
      expect(withTransactions(bean, context.getBean(DataSourceTransactionManager))).toBe(bean);
      expect([await bean.post(), warnings()]).toEqual(['Ledger.post', []]);
      expect(await new Ledger().post()).toBeUndefined();
      expect(warnings()).toEqual([expect.stringContaining('Ledger.post')]);
    });

    test('is noticed when a bean calls it through super, and runs as it is written', async () => {
      class Base {
        @Transactional({ propagation: 'NEVER' }) async never() {
          return currentTransaction()?.name;
        }
        @Transactional({ propagation: 'MANDATORY' }) async post() {
          await add(1);
        }
      }
      @Service()
      class Ledger extends Base {
        @Transactional() async inside() {
          return super.never();
        }
        async outside() {
          await super.post();
        }
      }
      @BootApplication({ scan: [] })
      @Import(Ledger)
      class App {}
      const context = await run(App, { properties: { 'spring.datasource.url': 'sqlite::memory:' } });
      const bean = context.getBean(Ledger);
      expect([await bean.inside(), warnings()]).toEqual(['Ledger.inside', []]);
      await bean.outside();
      expect([await ids(), warnings()]).toEqual([[1], [expect.stringMatching(/^Ledger\.post .*through super/)]]);
    });

    test('does not taint what the constructor left running', async () => {
      @Transactional()
      class Poller {
        polled = this.start();
        start() {
          return { done: Promise.resolve().then(() => this.poll()) };
        }
        async poll() {
          await add(1);
        }
      }
      await withTransactions(new Poller(), manager).polled.done;
      expect([await ids(), warnings()]).toEqual([[1], []]);
    });
  });

  describe('beside other decorators', () => {
    test('that wrap the method, it is advised once, or noticed', async () => {
      class Ledger {
        @Wrapped() @Transactional({ propagation: 'REQUIRES_NEW' }) async above() {
          await addAndFail(1);
        }
        @Transactional({ propagation: 'REQUIRES_NEW' }) @Wrapped() async below() {
          await addAndFail(2);
        }
      }
      const callBoth = async (ledger) => {
        for (const name of ['above', 'below']) await expect(ledger[name]()).rejects.toThrow('refused');
      };
      await callBoth(new Proxy(withTransactions(new Ledger(), manager), {}));
      expect([await ids(), warnings()]).toEqual([[], []]);
      await callBoth(new Ledger());
      expect(warnings()).toHaveLength(2);
    });

    test('that read or mark the method, nothing is lost', () => {
      class Ledger {
        @Tagged('above') @Transactional() @Tagged('below') async post(first, second) {
          return first + second;
        }
      }
      for (const { post } of [new Ledger(), withTransactions(new Ledger(), manager)]) {
        expect(Reflect.getOwnMetadataKeys(post).sort()).toEqual(['above', 'below']);
        expect([post.name, post.length, post['above'], post['below']]).toEqual(['post', 2, true, true]);
        expect(String(post)).toContain('first + second');
      }
      expect(types.isAsyncFunction(Ledger.prototype.post)).toBe(true);
    });

    test('an advised call does not pass through the check', async () => {
      class Ledger {
        @Transactional() async trace() {
          return new Error().stack;
        }
      }
      expect(await new Ledger().trace()).toContain('tripwire');
      expect(await withTransactions(new Ledger(), manager).trace()).not.toContain('tripwire');
    });
  });
});
