import {
  Aspect,
  Bean,
  Before,
  Component,
  Configuration,
  createAnnotation,
  type JoinPoint,
  type Pointcut,
  PostConstruct,
  Repository,
  Scope,
  Service,
} from 'beanbatis';
import { captureLog, failureOf, start } from '../container/start';

let calls: string[];
beforeEach(() => {
  calls = [];
});

function recording(pointcut: Pointcut) {
  @Aspect()
  class Recorder {
    @Before(pointcut) record({ method }: JoinPoint) {
      calls.push(method);
    }
  }
  return Recorder;
}

const Audited = createAnnotation<{ action: string }>();

abstract class Store {
  @Audited({ action: 'write' }) insertOne() {}
}

@Repository()
class Orders extends Store {
  insertMany() {}
  find() {}
}

@Service()
@Audited({ action: 'any' })
class Reports {
  insertChart() {}
}

describe('a pointcut', () => {
  test.each<[string, Pointcut, string[]]>([
    ['a name pattern', 'insert*', ['insertOne', 'insertMany', 'insertChart']],
    ['a whole name', 'insert', []],
    ['a base class', Store, ['insertOne', 'insertMany', 'find']],
    ['a decorator on a method or class', { decorator: Audited }, ['insertOne', 'insertChart']],
    ['a decorator alone', Audited, ['insertOne', 'insertChart']],
    ['a stereotype', { decorator: Service }, ['insertChart']],
    ['all of its options', { type: () => Orders, method: [/many/gi, 'f*'] }, ['insertMany', 'find']],
    ['a function', (type, method) => type === Orders && method.length === 4, ['find']],
  ])('selects by %s', async (_, pointcut, expected) => {
    const context = await start([Orders, Reports, recording(pointcut)]);
    const orders = context.getBean(Orders);
    for (const method of ['insertOne', 'insertMany', 'find']) orders[method]();
    context.getBean(Reports).insertChart();
    expect(calls).toEqual(expected);
  });

  test.each<[Pointcut, RegExp]>([
    ['execution(* com.shop..*(..))', /no method-name pattern/],
    [{}, /empty/],
    [{ type: undefined, method: 'find' }, /circular import/],
    [{ methods: 'find' } as never, /Did you mean method\?/],
  ])('%j stops start-up', async (pointcut, message) => {
    expect((await failureOf([recording(pointcut)])).message).toMatch(message);
  });

  test('by a decorator that leaves no mark warns', async () => {
    const log = captureLog();
    await start([recording({ decorator: () => () => undefined })]);
    expect(log).toMatchObject([{ level: 'warn', message: expect.stringContaining('createAnnotation') }]);
  });
});

test("advice can read the method's annotation, or else the class's", async () => {
  @Aspect()
  class Audit {
    @Before({ decorator: Audited }) record(call: JoinPoint) {
      calls.push(call.getAnnotation(Audited).action);
    }
  }
  const context = await start([Orders, Reports, Audit]);
  context.getBean(Orders).insertOne();
  context.getBean(Reports).insertChart();
  expect(calls).toEqual(['write', 'any']);
});

describe('an advised bean', () => {
  function Route(): MethodDecorator {
    return (target, member, descriptor) => {
      Reflect.defineMetadata('route', '/member', target, member);
      Reflect.defineMetadata('route', '/function', descriptor.value);
      Object.assign(descriptor.value, { verb: 'GET' });
    };
  }

  @Service()
  class Counter {
    #count = 0;
    label = 'counter';
    reset = () => (this.#count = 0);
    get count() {
      return this.#count;
    }
    @Route() add(amount: number) {
      return (this.#count += amount);
    }
    addTwice(amount: number) {
      this.add(amount);
      return this.add(amount);
    }
  }

  test('keeps its class, keys, #private fields, method names and metadata', async () => {
    const counter = (await start([Counter, recording(Counter)])).getBean(Counter);
    expect(Object.getPrototypeOf(counter)).toBe(Counter.prototype);
    expect(Object.keys(counter)).toEqual(['label', 'reset']);
    expect([counter.add(2), counter.count]).toEqual([2, 2]);
    expect([counter.add.name, counter.add.length, counter.add['verb']]).toEqual(['add', 1, 'GET']);
    expect([Reflect.getMetadata('route', counter, 'add'), Reflect.getMetadata('route', counter.add)]).toEqual([
      '/member',
      '/function',
    ]);
  });

  test('has its calls through this and its arrow functions advised, unlike other instances', async () => {
    const counter = (await start([Counter, recording(Counter)])).getBean(Counter);
    counter.addTwice(1);
    counter.reset();
    new Counter().add(1);
    expect(calls).toEqual(['addTwice', 'add', 'add', 'reset']);
  });

  test('is advised already in its initialiser', async () => {
    @Service()
    class Seeded extends Counter {
      @PostConstruct() seed() {
        this.add(1);
      }
    }
    await start([Seeded, recording('add')]);
    expect(calls).toEqual(['add']);
  });

  test('may be a prototype, or the product of a FactoryBean', async () => {
    @Component('each')
    @Scope('prototype')
    class Each extends Counter {}
    @Component('product')
    class Factory {
      getObject() {
        return new Counter();
      }
      getObjectType() {
        return Counter;
      }
    }
    const context = await start([Each, Factory, recording(Counter)]);
    const [first, second, product] = ['each', 'each', 'product'].map((name) => context.getBean<Counter>(name));
    expect([first.add(1), second.add(2), product.add(3), second.reset(), first.count]).toEqual([1, 2, 3, 0, 1]);
    expect(calls).toEqual(['add', 'add', 'add', 'reset']);
  });

  test('may be one that an aspect needs', async () => {
    @Aspect()
    class Needy {
      constructor(readonly counter: Counter) {}
      @Before('add') record() {
        calls.push('needy');
      }
    }
    (await start([Needy, Counter, recording('add')])).getBean(Counter).add(1);
    expect(calls).toEqual(['needy', 'add']);
  });

  test('is advised once, though it serves two contexts', async () => {
    const shared = { ping: () => 'pong' };
    @Configuration()
    class Config {
      @Bean() shared() {
        return shared;
      }
    }
    await start([Config, recording('ping')]);
    await start([Config, recording('ping')]);
    expect([shared.ping(), calls]).toEqual(['pong', ['ping']]);
  });

  test('must not be frozen', async () => {
    class Frozen extends Counter {
      constructor() {
        super();
        Object.freeze(this);
      }
    }
    expect((await failureOf([Frozen, recording('add')])).message).toMatch(
      /Frozen.add\(\) has advice, but its bean is frozen/,
    );
  });

  test('is left exactly as it is when no advice applies', async () => {
    const counter = (await start([Counter, recording('other')])).getBean(Counter);
    expect(counter.add).toBe(Counter.prototype.add);
  });
});
