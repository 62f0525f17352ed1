import {
  AfterReturning,
  AopConfigError,
  Around,
  Aspect,
  Before,
  Component,
  currentTransaction,
  type JoinPoint,
  Order,
  Primary,
  type ProceedingJoinPoint,
  Service,
  Transactional,
  TransactionTemplate,
} from 'beanbatis';
import { replaceBean } from 'beanbatis/testing';
import { failureOf, start, tick } from '../container/start';
import { NoteMapper } from './fixtures/note-mapper';

const properties = { 'spring.datasource.url': 'sqlite::memory:' };

let calls: string[];
beforeEach(() => {
  calls = [];
});

async function startWith(...classes: Parameters<typeof start>[0]) {
  const context = await start([NoteMapper, ...classes], { properties });
  await context.getBean(NoteMapper).createTable();
  return context;
}

@Service()
class Notes {
  constructor(readonly mapper: NoteMapper) {}
  @Transactional() async add(text: string) {
    await this.mapper.insert(text);
  }
}

test("a mapper takes async advice, and a name pattern passes over the framework's own beans", async () => {
  @Aspect()
  class Shouting {
    @Around('insert*') async shout(call: ProceedingJoinPoint) {
      calls.push(`${call.type.name}.${call.method}`);
      await tick();
      return call.proceed([String(call.args[0]).toUpperCase()]);
    }
    @Before('execute') unwanted({ type }: JoinPoint) {
      calls.push(type.name);
    }
  }
  const context = await startWith(Notes, Shouting);
  await context.getBean(Notes).add('hi');
  expect(await context.getBean(NoteMapper).all()).toEqual(['HI']);
  expect(calls).toEqual(['NoteMapper.insert']);
});

test("a pointcut that names a framework bean's type reaches it", async () => {
  @Aspect()
  class Watcher {
    @Before({ type: TransactionTemplate, method: 'execute' }) see({ method }: JoinPoint) {
      calls.push(method);
    }
  }
  await (await startWith(Watcher)).getBean(TransactionTemplate).execute(async () => {});
  expect(calls).toEqual(['execute']);
});

test('an advised cursor is still a cursor, and refuses async advice', async () => {
  @Aspect()
  class Counting {
    @AfterReturning(NoteMapper) count({ method }: JoinPoint) {
      calls.push(method);
    }
  }
  const mapper = (await startWith(Counting)).getBean(NoteMapper);
  await mapper.insert('row');
  for await (const text of mapper.stream()) calls.push(text);
  expect(calls).toEqual(['createTable', 'insert', 'stream', 'row']);

  @Aspect()
  class Waiting {
    @Before('stream') async wait() {}
  }
  expect(await failureOf([NoteMapper, Waiting], { properties })).toBeInstanceOf(AopConfigError);
});

test('an aspect runs around the transaction with a negative order, and else inside it', async () => {
  const place = () => (currentTransaction() ? 'inside' : 'outside');
  @Aspect()
  @Order(-1)
  class Outer {
    @Before(Transactional) see() {
      calls.push(`outer ${place()}`);
    }
  }
  @Aspect()
  class Inner {
    @AfterReturning(Notes) veto() {
      calls.push(`inner ${place()}`);
      throw new Error('vetoed');
    }
  }
  const context = await startWith(Notes, Inner, Outer);
  await expect(context.getBean(Notes).add('lost')).rejects.toThrow('vetoed');
  expect(calls).toEqual(['outer outside', 'inner inside']);
  expect(await context.getBean(NoteMapper).all()).toEqual([]);
});

test('a service that an aspect needs is transactional all the same', async () => {
  @Service()
  class Journal {
    @Transactional() async write() {
      calls.push(currentTransaction() ? 'in a transaction' : 'without');
    }
  }
  @Aspect()
  class Journaling {
    constructor(readonly journal: Journal) {}
    @Before('createTable') async write() {
      await this.journal.write();
    }
  }
  await startWith(Journaling, Journal);
  expect(calls).toEqual(['in a transaction']);
});

test('a @Primary subclass replaces the proxy of a mapper, and is given it to delegate to', async () => {
  @Component()
  @Primary()
  class TrimmingMapper extends NoteMapper {
    constructor(private readonly proxy: NoteMapper) {
      super();
    }
    createTable = () => this.proxy.createTable();
    insert = (text: string) => this.proxy.insert(text.trim());
    all = () => this.proxy.all();
    stream = () => this.proxy.stream();
  }
  const context = await startWith(Notes, TrimmingMapper);
  await context.getBean(Notes).add(' hi ');
  expect(await context.getBean(NoteMapper).all()).toEqual(['hi']);
});

test('a test can replace a mapper', async () => {
  const insert = jest.fn(async () => 1);
  const context = await start([NoteMapper, Notes], { properties, replace: [replaceBean(NoteMapper, { insert })] });
  await context.getBean(Notes).add('hi');
  expect(insert).toHaveBeenCalledWith('hi');
});
