import { forwardRef, Inject, Injectable, Module, Scope } from '@nestjs/common';
import { ExternalContextCreator, LazyModuleLoader, ModuleRef } from '@nestjs/core';
import {
  ApplicationEventPublisher,
  createDataSource,
  currentTransaction,
  DataSource,
  DataSourceTransactionManager,
  EventListener,
  Transactional,
  TransactionalEventListener,
  UseDataSource,
  withTransactions,
} from 'beanbatis';
import { warnings } from '../environment/project';
import { compile, database, expectAtomic, Ledger, settings } from './application';
import { EntryMapper } from './fixtures/entry-mapper';

const TOKEN = 'ledger';
const useFactory = async (entries: EntryMapper) => new Ledger(entries);

class Probe {
  @Transactional() async name() {
    return currentTransaction()?.name;
  }
}

describe.each([
  ['singleton', Scope.DEFAULT],
  ['transient', Scope.TRANSIENT],
  ['request-scoped', Scope.REQUEST],
])('@Transactional on a %s provider', (_, scope) => {
  test.each([
    ['class', { useClass: Ledger }],
    ['factory', { useFactory, inject: [EntryMapper] }],
  ])('works when a %s makes it', async (_, how) => {
    @Injectable()
    class User {
      constructor(@Inject(TOKEN) readonly ledger) {}
    }
    const module = await compile({ providers: [{ provide: TOKEN, scope, ...how }, User] });
    for (const ledger of [
      await module.resolve(TOKEN),
      await module.resolve(TOKEN),
      (await module.resolve(User)).ledger,
    ]) {
      await expectAtomic(ledger, module.get(EntryMapper));
    }
  });
});

describe('@Transactional works', () => {
  test('on a value, and on what was made before the database was there', async () => {
    @Injectable({ scope: Scope.TRANSIENT })
    class Fleeting extends Probe {}
    @Injectable()
    class User {
      constructor(readonly probe: Fleeting) {}
    }
    const module = await compile({ providers: [{ provide: TOKEN, useValue: new Probe() }, Probe, Fleeting, User] });
    const names = [module.get(TOKEN), module.get(Probe), module.get(User).probe].map((probe) => probe.name());
    expect(await Promise.all(names)).toEqual(['Probe.name', 'Probe.name', 'Fleeting.name']);
  });

  test('on a value that one application after another provides', async () => {
    const providers = [{ provide: Probe, useValue: new Probe() }];
    await (await compile({ providers })).close();
    expect(await (await compile({ providers })).get(Probe).name()).toBe('Probe.name');
    expect(warnings()).toEqual([]);
    await compile({ providers });
    expect(warnings()).toEqual([expect.stringContaining('two running applications')]);
  });

  test('while Nest is still making providers', async () => {
    const seed = async (ledger: Ledger) => {
      await expectAtomic(ledger, ledger.entries);
      return ledger.entries.ids();
    };
    const module = await compile({ providers: [Ledger, { provide: TOKEN, useFactory: seed, inject: [Ledger] }] });
    expect(module.get(TOKEN)).toEqual([1]);
  });

  test('in a lazily loaded module', async () => {
    @Module({ providers: [Ledger, { provide: Probe, useValue: new Probe() }] })
    class Lazy {}
    const module = await compile({});
    const loaded = await module.get(LazyModuleLoader).load(() => Lazy);
    await expectAtomic(loaded.get(Ledger), module.get(EntryMapper));
    expect(await loaded.get(Probe).name()).toBe('Probe.name');
  });

  test('on what ModuleRef.create makes', async () => {
    const module = await compile({});
    await expectAtomic(await module.get(ModuleRef).create(Ledger), module.get(EntryMapper));
  });

  test('on providers that need each other', async () => {
    @Injectable()
    class Hen extends Probe {
      constructor(@Inject(forwardRef(() => Egg)) readonly egg) {
        super();
      }
    }
    @Injectable()
    class Egg extends Probe {
      constructor(@Inject(forwardRef(() => Hen)) readonly hen) {
        super();
      }
    }
    const { egg } = (await compile({ providers: [Hen, Egg] })).get(Hen);
    expect([await egg.name(), await egg.hen.name()]).toEqual(['Egg.name', 'Hen.name']);
  });

  test('on a handler that is taken from the prototype, as GraphQL resolvers and gateways are', async () => {
    const module = await compile({ providers: [Probe] });
    const handler = module.get(ExternalContextCreator).create(module.get(Probe), Probe.prototype.name, 'name');
    expect(await handler()).toBe('Probe.name');
  });

  test('not in an application without the module', async () => {
    await compile({ providers: [Probe] });
    expect(await (await compile({ imports: [], providers: [Probe] })).get(Probe).name()).toBeUndefined();
  });
});

describe('several databases', () => {
  test('a manager is found by its token, and what withTransactions was given keeps its own', async () => {
    await using other = createDataSource({ url: 'sqlite::memory:' });
    await other.sql`create table note (id int)`;
    const manager = new DataSourceTransactionManager(other);
    const fail = async () => {
      await other.sql`insert into note values (1)`;
      throw new Error('refused');
    };
    class Named {
      @Transactional({ transactionManager: 'other' }) async run() {
        await fail();
      }
    }
    class ByHand {
      @Transactional() async run() {
        await fail();
      }
    }
    const byHand = { provide: ByHand, useFactory: () => withTransactions(new ByHand(), manager) };
    const module = await compile({ providers: [Named, byHand, { provide: 'other', useValue: manager }] });
    for (const type of [Named, ByHand]) await expect(module.get(type).run()).rejects.toThrow('refused');
    expect(await other.sql`select id from note`).toEqual([]);

    const unknown = compile({ providers: [{ provide: Named, useClass: Named, scope: Scope.REQUEST }] });
    await expect(unknown).rejects.toThrow(/Named\.run .* 'other', but no module/);
  });

  test('@UseDataSource chooses among named ones, and start-up checks the name', async () => {
    @Injectable()
    class Tables {
      constructor(readonly dataSource: DataSource) {}
      async inMain() {
        return this.dataSource.sql`select name from sqlite_master where type = 'table'`;
      }
      @UseDataSource('reports') async inReports() {
        return this.inMain();
      }
    }
    const url = 'sqlite::memory:';
    const datasource = { dynamic: { primary: 'main', datasource: { main: { url }, reports: { url } } } };
    const module = await compile({ imports: [database({ ...settings(), datasource })], providers: [Tables] });
    expect([await module.get(Tables).inMain(), await module.get(Tables).inReports()]).toEqual([
      [{ name: 'entry' }],
      [],
    ]);
    await expect(compile({ providers: [Tables] })).rejects.toThrow(/Tables\.inReports has @UseDataSource/);
  });
});

describe('events', () => {
  class Posted {
    constructor(readonly id: number) {}
  }
  @Injectable()
  class Listeners {
    readonly heard = [];
    @EventListener() atOnce({ id }: Posted) {
      this.heard.push(`published ${id}`);
    }
    @TransactionalEventListener() afterCommit({ id }: Posted) {
      this.heard.push(`committed ${id}`);
    }
  }

  test('reach the listeners of providers, each once and in its phase', async () => {
    @Injectable()
    class Publisher {
      constructor(
        readonly events: ApplicationEventPublisher,
        readonly entries: EntryMapper,
      ) {}
      @Transactional() async post(id: number) {
        await this.events.publishEvent(new Posted(id));
        await this.entries.add(1);
      }
    }
    const module = await compile({ providers: [Publisher, Listeners, { provide: TOKEN, useExisting: Listeners }] });
    await module.get(Publisher).post(1);
    await expect(module.get(Publisher).post(2)).rejects.toMatchObject({ name: 'DuplicateKeyError' });
    expect(module.get(Listeners).heard).toEqual(['published 1', 'committed 1', 'published 2']);
  });

  test('a request-scoped listener stops start-up', async () => {
    const module = await compile({ providers: [{ provide: Listeners, useClass: Listeners, scope: Scope.REQUEST }] });
    await expect(module.init()).rejects.toThrow(/Listeners has event listeners, but is .* request-scoped/);
    // Nest's close() fails with the error of its init().
    module.close = () => module.get(DataSource).close();
  });
});
