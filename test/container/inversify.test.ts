import { Autowired, Component, Lazy, PostConstruct, PreDestroy, Service } from 'beanbatis';
import { ContainerModule, inject, injectable, named, postConstruct, preDestroy } from 'inversify';
import { failureOf, start, tick } from './start';

let steps: string[];
beforeEach(() => {
  steps = [];
});

@Component()
class Database {
  ready = false;
  @PostConstruct() async open() {
    await tick();
    this.ready = true;
  }
  @PreDestroy() close() {
    steps.push('database');
  }
}

@injectable()
class Legacy {
  sawReady = false;
  constructor(@inject(Database) readonly database: Database) {}
  @postConstruct() start() {
    this.sawReady = this.database.ready;
  }
  @preDestroy() stop() {
    steps.push('legacy');
  }
}

@Service()
class Modern {
  constructor(readonly legacy: Legacy) {}
  @PreDestroy() stop() {
    steps.push('modern');
  }
}

test('an @injectable class and beans inject each other, and stop in order', async () => {
  const context = await start([Modern, Legacy, Database]);
  expect(context.getBean(Modern).legacy).toBe(context.getBean(Legacy));
  expect(context.getBean(Legacy).sawReady).toBe(true);
  await context.close();
  expect(steps).toEqual(['modern', 'legacy', 'database']);
});

test("a module's bindings are beans, with their own scopes", async () => {
  const PLUGIN = Symbol('plugin');
  @injectable()
  class Gauge {
    constructor(@inject('unit') @named('metric') readonly unit: string) {}
  }
  const first = new ContainerModule(async ({ bind }) => {
    bind('region').toConstantValue('us');
    bind('token').toDynamicValue(async () => 'secret');
    bind(PLUGIN).toConstantValue('a');
    bind('unit').toConstantValue('m').whenNamed('metric');
    bind(Gauge).toSelf();
  });
  const second = new ContainerModule(({ bind, rebindSync }) => {
    bind(PLUGIN).toConstantValue('b');
    rebindSync('region').toConstantValue('eu');
  });
  @Service()
  class Host {
    @Autowired('region') region: string;
    @Autowired('token') token: string;
    @Autowired([PLUGIN]) plugins: string[];
  }
  const context = await start([Host, first, second]);
  expect(context.getBean(Host)).toEqual({ region: 'eu', token: 'secret', plugins: ['a', 'b'] });
  expect(context.getBean(Gauge).unit).toBe('m');
  expect(context.getBean(Gauge)).not.toBe(context.getBean(Gauge));
});

test('what an inversify class lacks stops start-up', async () => {
  expect(await failureOf([Modern, Legacy])).toMatchObject({
    code: 'BEAN_CREATION',
    message: expect.stringMatching(/Database/),
  });
});

test('a circle through an inversify class is an error', async () => {
  @Component()
  class Circular extends Database {
    @Autowired() legacy: Legacy;
  }
  expect((await failureOf([Circular, Legacy])).message).toMatch(/circle/);
});

describe('a binding that fails', () => {
  const cause = new Error('no licence');
  let calls: number;
  const module = new ContainerModule(({ bind }) => {
    bind('now').toDynamicValue(() => {
      calls++;
      throw cause;
    });
    bind('later').toDynamicValue(async () => ++calls);
  });
  beforeEach(() => {
    calls = 0;
  });

  test('getBean throws its cause, also through a lazy bean', async () => {
    @Component()
    @Lazy()
    class User {
      @Autowired('now') value: unknown;
    }
    const context = await start([module, User]);
    for (const token of ['now', User]) {
      expect(() => context.getBean(token)).toThrow(expect.objectContaining({ code: 'BEAN_CREATION', cause }));
    }
  });

  test('getBeanAsync tries it once, and only an async binding is called async', async () => {
    const context = await start([module]);
    await expect(context.getBeanAsync('now')).rejects.toMatchObject({ cause });
    expect(() => context.getBean('later')).toThrow('async set-up');
    expect(calls).toBe(2);
  });
});
