import { Global, Injectable, Module } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { Injector } from '@nestjs/core/injector/injector.js';
import {
  BuilderError,
  CannotGetConnectionError,
  createDataSource,
  DataSource,
  DataSourceTransactionManager,
  Intercepts,
  SqlSessionFactory,
  SqlSessionTemplate,
  TransactionTemplate,
} from 'beanbatis';
import { BeanbatisModule } from 'beanbatis/nest';
import { warnings } from '../environment/project';
import { describeOnEachDatabase } from '../support/databases';
import { compile, database, expectAtomic, Ledger, settings } from './application';
import { EntryMapper, UnfinishedMapper } from './fixtures/entry-mapper';

describeOnEachDatabase('BeanbatisModule', ({ url, query }) => {
  test('serves a module that does not import it, and all that it provides shares one transaction', async () => {
    @Injectable()
    class Everything {
      constructor(
        readonly entries: EntryMapper,
        readonly dataSource: DataSource,
        readonly manager: DataSourceTransactionManager,
        readonly transactions: TransactionTemplate,
        readonly sessions: SqlSessionTemplate,
        readonly factory: SqlSessionFactory,
      ) {}
    }
    @Module({ providers: [Everything, Ledger] })
    class Feature {}

    const module = await compile({ imports: [Feature, database(settings(url))] });
    const { entries, dataSource, manager, transactions, sessions, factory } = module.get(Everything);
    const undone = transactions.execute(async () => {
      await module.get(Ledger).post(7);
      await dataSource.sql`insert into entry (id) values (8)`;
      await sessions.insert('EntryMapper.add', { id: 9 });
      throw new Error(`Saw ${await entries.ids()}.`);
    });
    await expect(undone).rejects.toThrow('Saw 7,8,9.');
    await expectAtomic(module.get(Ledger), entries);
    expect(await query('select id from entry')).toEqual([{ id: 1 }]);
    expect([manager.dataSource === dataSource, factory.dataSource === dataSource, warnings()]).toEqual([
      true,
      true,
      [],
    ]);
  });
});

describe('forRootAsync', () => {
  @Injectable()
  class Config {
    async createBeanbatisOptions() {
      return settings();
    }
  }
  @Module({ providers: [Config], exports: [Config] })
  class ConfigModule {}

  const useFactory = (config: Config) => config.createBeanbatisOptions();

  test.each([
    ['useFactory', { imports: [ConfigModule], inject: [Config], useFactory }],
    ['useClass', { useClass: Config }],
    ['useExisting', { imports: [ConfigModule], useExisting: Config }],
  ])('takes its settings from %s', async (_, how) => {
    const imports = [BeanbatisModule.forRootAsync({ ...how, mappers: [EntryMapper] })];
    const module = await compile({ imports, providers: [Ledger] });
    await expectAtomic(module.get(Ledger), module.get(EntryMapper));
  });

  test('needs exactly one of them, and its mappers beside it', async () => {
    expect(() => BeanbatisModule.forRootAsync({})).toThrow(/one of useFactory/);
    expect(() => BeanbatisModule.forRootAsync({ useClass: Config, useFactory })).toThrow(/one of useFactory/);
    const late = BeanbatisModule.forRootAsync({ useFactory: () => ({ ...settings(), mappers: [EntryMapper] }) });
    await expect(compile({ imports: [late] })).rejects.toThrow(/forRootAsync\(\{ mappers/);
    const empty = BeanbatisModule.forRootAsync({ useFactory: () => undefined });
    await expect(compile({ imports: [empty] })).rejects.toThrow(/given undefined for its options/);
  });
});

test('a mapper that is injected, but was not listed in time, is named with the remedy', async () => {
  const useFactory = async () => ({ ...settings(), mappers: [EntryMapper] });
  for (const module of [BeanbatisModule.forRootAsync({ useFactory }), BeanbatisModule.forRoot(settings())]) {
    const failure = compile({ imports: [module], providers: [Ledger] });
    await expect(failure).rejects.toThrow(/forRootAsync.*mappers/);
  }
});

describe('start-up', () => {
  const start = (...imports) => compile({ imports });

  test('fails for a method with no statement', async () => {
    const failure = start(BeanbatisModule.forRoot({ ...settings(), mappers: [EntryMapper, UnfinishedMapper] }));
    await expect(failure).rejects.toThrow(/UnfinishedMapper\.forgotten/);
    await expect(failure).rejects.toThrow(BuilderError);
  });

  test('fails for a database that cannot be opened', async () => {
    await expect(start(database(settings('sqlite:/no/such/folder/a.db')))).rejects.toThrow(CannotGetConnectionError);
  });

  test('closes the database when another provider fails', async () => {
    let opened;
    const useFactory = (dataSource) => {
      opened = dataSource;
      throw new RangeError('refused');
    };
    const providers = [{ provide: 'broken', inject: [DataSource], useFactory }];
    await expect(compile({ providers })).rejects.toThrow('refused');
    await expect(opened.checkConnection()).rejects.toThrow(/closed/);
  });

  test('keeps the database when a lazily loaded module fails', async () => {
    @Module({ providers: [{ provide: 'broken', useFactory: () => Promise.reject(new RangeError('refused')) }] })
    class Broken {}
    const module = await compile({ providers: [Ledger] });
    await expect(module.get(LazyModuleLoader).load(() => Broken)).rejects.toThrow('refused');
    await expectAtomic(module.get(Ledger), module.get(EntryMapper));
  });

  test('fails on a Nest that makes its providers in another way', async () => {
    const module = database();
    const hooked = Injector.prototype.instantiateClass;
    // The same work, with a provider that does not show its module.
    Injector.prototype.instantiateClass = function (instances, provider, ...rest) {
      return hooked.call(this, instances, Object.create(provider, { host: { value: undefined } }), ...rest);
    };
    try {
      await expect(start(module)).rejects.toThrow(/This release of Nest/);
    } finally {
      Injector.prototype.instantiateClass = hooked;
    }
  });

  test('names what is wrong with the options', async () => {
    await expect(start(database({}))).rejects.toThrow(/has no database/);
    await expect(start(database({ dataSource: {} }))).rejects.toThrow(/Did you mean datasource/);
    await expect(start(database(), database())).rejects.toThrow(/imported twice/);
    expect(() => BeanbatisModule.forRoot({ mappers: [undefined] })).toThrow(/circular import/);
    await start(database(settings(undefined, { mapperLocation: 'a.xml' })));
    expect(warnings()).toEqual([expect.stringContaining('mapper-locations')]);
  });

  test('takes the database from spring.datasource, and objects from the mybatis block', async () => {
    const seen = [];
    @Intercepts('Executor.query')
    class Spy {
      intercept(invocation) {
        seen.push(invocation.statement.id);
        return invocation.proceed();
      }
    }
    const { mybatis, properties } = settings(undefined, { plugins: [new Spy()] });
    const more = { 'spring.datasource.url': 'sqlite::memory:', mybatis: { configuration: { databaseId: 'own' } } };
    const module = await start(database({ mybatis, properties: { ...properties, ...more } }));
    expect(await module.get(EntryMapper).ids()).toEqual([]);
    expect(seen).toEqual(['EntryMapper.ids']);
    expect(module.get(SqlSessionFactory).configuration.databaseId).toBe('own');
  });

  test('migrates before a factory that has only the DataSource is called', async () => {
    const properties = { 'spring.flyway': { enabled: true, locations: 'classpath:fixtures/migrations' } };
    const useFactory = (dataSource: DataSource) => dataSource.sql`select id from entry`;
    const providers = [{ provide: 'rows', useFactory, inject: [DataSource] }];
    const module = await compile({ imports: [database({ ...settings(), properties })], providers });
    expect(module.get('rows')).toEqual([{ id: 1 }]);
  });

  test('two applications in one process keep to their own databases', async () => {
    const [first, second] = await Promise.all([compile({ providers: [Ledger] }), compile({ providers: [Ledger] })]);
    await expectAtomic(first.get(Ledger), first.get(EntryMapper));
    expect(await second.get(EntryMapper).ids()).toEqual([]);
    await first.close();
    await expectAtomic(second.get(Ledger), second.get(EntryMapper));
  });
});

describe('overrideProvider', () => {
  test('replaces a mapper', async () => {
    const added = [];
    const add = async (id) => added.push(id);
    const module = await compile({ providers: [Ledger] }, (b) => b.overrideProvider(EntryMapper).useValue({ add }));
    await module.get(Ledger).post(1, 2);
    expect(added).toEqual([1, 2]);
  });

  test('replaces the DataSource under the mappers and transactions, and leaves it open', async () => {
    await using own = createDataSource({ url: 'sqlite::memory:' });
    const metadata = { imports: [database(settings('sqlite:/no/such/folder/a.db'))], providers: [Ledger] };
    const module = await compile(metadata, (builder) => builder.overrideProvider(DataSource).useValue(own));
    await expectAtomic(module.get(Ledger), module.get(EntryMapper));
    await module.close();
    expect(await own.sql`select id from entry`).toEqual([{ id: 1 }]);
  });

  const unreachable = () => ({ imports: [database(settings('sqlite:/no/such/folder/a.db'))], providers: [Ledger] });

  test('with a fake DataSource and fake mappers, opens no database', async () => {
    const added = [];
    const add = async (id) => added.push(id);
    const module = await compile(unreachable(), (builder) =>
      builder.overrideProvider(DataSource).useValue({}).overrideProvider(EntryMapper).useValue({ add }),
    );
    await module.init();
    await module.get(Ledger).post(1, 2);
    expect([added, warnings()]).toEqual([[1, 2], []]);
  });

  test('says so when a real mapper or template is called on a fake DataSource', async () => {
    const module = await compile(unreachable(), (builder) => builder.overrideProvider(DataSource).useValue({}));
    await module.init();
    await expect(module.get(Ledger).post(1)).rejects.toThrow(/EntryMapper\.add has no database.*Override EntryMapper/);
    expect(() => module.get(TransactionTemplate).execute(async () => {})).toThrow(/Override TransactionTemplate/);
  });
});

test('every lifecycle hook has the database, also in a global module that shuts down late', async () => {
  @Injectable()
  class Hooks {
    constructor(readonly ledger: Ledger) {}
    onModuleInit = () => this.ledger.post(1);
    onApplicationBootstrap = () => this.ledger.post(2);
    onModuleDestroy = () => this.ledger.post(3);
    beforeApplicationShutdown = () => this.ledger.post(4);
    async onApplicationShutdown() {
      await this.ledger.post(5);
      seen.push(...(await this.ledger.entries.ids()));
    }
  }
  @Global()
  @Module({ providers: [Hooks, Ledger] })
  class Early {}

  const seen = [];
  const module = await (await compile({ imports: [Early, database()] })).init();
  const hooks = module.get(Hooks);
  await module.close();
  expect(seen).toEqual([1, 2, 3, 4, 5]);
  await expect(module.get(DataSource).checkConnection()).rejects.toThrow(/closed/);
  // The module is closed once more after the test.
  hooks.ledger.post = hooks.onApplicationShutdown = async () => {};
});
