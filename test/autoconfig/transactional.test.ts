import {
  AopConfigError,
  currentTransaction,
  IllegalTransactionStateError,
  Transactional,
  TransactionTemplate,
} from 'beanbatis';
import { runAndRollBack } from 'beanbatis/testing';
import { logged, start, warnings } from '../environment/project';
import { describeOnEachDatabase } from '../support/databases';
import { ACCOUNT_MAPPER, ACCOUNTS, source } from './accounts';

async function bankWith(body: string, { onClass = '', more = '', url = 'sqlite::memory:', files = {} } = {}) {
  const bank = source(`${more}
    @Service() ${onClass} export class Bank {
      seen = [];
      constructor(readonly accounts: AccountMapper, readonly events: ApplicationEventPublisher) {}
      ${body}
    }`);
  const properties = { 'spring.datasource.url': url };
  const { context } = await start({ ...ACCOUNTS, 'src/bank.ts': bank, ...files }, { properties });
  return { context, bank: context.getBean('bank'), accounts: context.getBean('accountMapper') };
}

const OPEN = 'async open(...ids) { for (const id of ids) await this.accounts.insert(id); }';

describeOnEachDatabase('@Transactional', ({ url, query }) => {
  test('a method commits all of its writes, or none', async () => {
    const { bank } = await bankWith(`@Transactional() ${OPEN}`, { url });
    await bank.open(1, 2);
    await expect(bank.open(3, 1)).rejects.toMatchObject({ name: 'DuplicateKeyError' });
    expect(await query('select id from account order by id')).toEqual([{ id: 1 }, { id: 2 }]);
  });

  test("a method's options replace its class's", async () => {
    const { bank, accounts } = await bankWith(
      `@Transactional() ${OPEN} async sneak() { await this.accounts.insert(9); }`,
      { url, onClass: '@Transactional({ readOnly: true })' },
    );
    await bank.open(1);
    await expect(bank.sneak()).rejects.toThrow(/read.?only/i);
    expect(await accounts.ids()).toEqual([1]);
  });

  test('a call through this is advised, with its propagation and rollback rules', async () => {
    const { bank, accounts } = await bankWith(
      `@Transactional({ propagation: 'NESTED' }) ${OPEN}
       @Transactional({ noRollbackFor: RangeError, timeout: 20, retry: 1, isolation: 'SERIALIZABLE' }) async run() {
         await this.open(1);
         await this.open(2, 1).catch(() => {});
         throw new RangeError('kept');
       }`,
      { url },
    );
    await expect(bank.run()).rejects.toThrow('kept');
    expect(await accounts.ids()).toEqual([1]);
  });

  test('runAndRollBack shows a test its own writes, and keeps none', async () => {
    const { context, bank, accounts } = await bankWith(`@Transactional() ${OPEN}`, { url });
    expect(await runAndRollBack(context, () => bank.open(1).then(() => accounts.ids()))).toEqual([1]);
    await runAndRollBack(context, () => expect(bank.open(2, 2)).rejects.toThrow());
    const failing = runAndRollBack(context, () => bank.open(3).then(() => Promise.reject(new Error('assertion'))));
    await expect(failing).rejects.toThrow('assertion');
    expect(await accounts.ids()).toEqual([]);
  });
});

test('a service that is made with new needs no set-up', async () => {
  class Bank {
    @Transactional({ propagation: 'MANDATORY' })
    async open() {
      return currentTransaction();
    }
  }
  expect(await new Bank().open()).toBeUndefined();
});

test('a transaction is named after its method, also during start-up and shutdown', async () => {
  const { context, bank } = await bankWith(`
    @PostConstruct() @Transactional() async up() { this.seen.push(currentTransaction().name); }
    @PreDestroy() @Transactional() async down() { this.seen.push(currentTransaction().name); }`);
  await context.close();
  expect(bank.seen).toEqual(['Bank.up', 'Bank.down']);
});

test('an arrow function, and a method that returns a promise without being async, can be transactional', async () => {
  const { bank } = await bankWith(`
    @Transactional() arrow = async () => currentTransaction().name;
    @Transactional() plain() { return Promise.resolve(currentTransaction().name); }`);
  expect([await bank.arrow(), await bank.plain()]).toEqual(['Bank.arrow', 'Bank.plain']);
});

describe('on a class', () => {
  const onClass = '@Transactional()';

  test('it covers async methods and those declared to return a promise; others stay synchronous', async () => {
    const { bank } = await bankWith(
      `async first() { return currentTransaction().name; }
       second(): Promise<string> { return Promise.resolve(currentTransaction().name); }
       sync() { return 1; }
       async *stream() { yield currentTransaction(); }`,
      { onClass },
    );
    const results = [await bank.first(), await bank.second(), bank.sync(), (await bank.stream().next()).value];
    expect(results).toEqual(['Bank.first', 'Bank.second', 1, undefined]);
    expect(warnings()).toEqual([]);
  });

  const refusal = (message: RegExp) => ({ code: 'ILLEGAL_TRANSACTION_STATE', message: expect.stringMatching(message) });
  const BOTH =
    'both(a, b) { return Promise.resolve().then(() => this.accounts.insert(a)).then(() => this.accounts.insert(b)); }';

  test('a method that nothing shows to return a promise commits nothing, and is told to be async', async () => {
    const { bank, accounts } = await bankWith(
      `${BOTH} ${OPEN}
       now() { return this.accounts.insert(1); }
       lazily() { return { then: (...callbacks) => this.accounts.insert(1).then(...callbacks) }; }
       apart() { return this.open(1).then(() => this.open(1)); }
       unawaited() { this.seen.push(this.accounts.insert(1)); }`,
      { onClass },
    );
    for (const method of ['both', 'now', 'lazily', 'apart']) {
      await expect(bank[method](1, 2)).rejects.toMatchObject(
        refusal(RegExp(`Bank.${method} is not async.*Mark it async`)),
      );
    }
    bank.unawaited();
    await expect(bank.seen[0]).rejects.toMatchObject(refusal(/Bank.unawaited is not async/));
    expect(await accounts.ids()).toEqual([]);
  });

  test("such a method joins its caller's transaction, which its failure keeps from committing", async () => {
    const body = `${BOTH} async run(a, b) { await this.both(a, b).catch(() => {}); }`;
    const { bank, accounts } = await bankWith(body, { onClass });
    await bank.run(1, 2);
    await expect(bank.run(3, 1)).rejects.toMatchObject({ name: 'UnexpectedRollbackError' });
    expect(await accounts.ids()).toEqual([1, 2]);
  });

  test.each([
    ['REQUIRED', true, false],
    ['MANDATORY', true, false],
    ['SUPPORTS', true, true],
    ['REQUIRES_NEW', false, false],
    ['NESTED', false, false],
    ['NOT_SUPPORTED', false, true],
    ['NEVER', false, true],
  ])('under %s, it runs inside a transaction: %s; outside one: %s', async (propagation, inside, outside) => {
    const options = { onClass: `@Transactional({ propagation: '${propagation}' })` };
    const { context, bank } = await bankWith('ids() { return this.accounts.ids(); }', options);
    const runs = () => bank.ids().then(Boolean, (error) => !/Bank.ids is not async/.test(error.message) && error);
    expect([await runAndRollBack(context, runs), await runs()]).toEqual([inside, outside]);
  });

  test('it can start work that detaches itself, and the listeners of an EventEmitter are left alone', async () => {
    const { context, bank, accounts } = await bankWith(
      `start() { return this.detached(); }
       @Transactional({ propagation: 'REQUIRES_NEW' }) async detached() {
         currentTransaction().registerSynchronization({ afterCommit: () => this.accounts.insert(2) });
         await this.accounts.insert(1);
       }`,
      { onClass, more: `@Service() ${onClass} export class Bell extends require('node:events') {}` },
    );
    await bank.start();
    const rung = new Promise((resolve) => context.getBean('bell').on('ring', () => resolve(accounts.ids())));
    context.getBean('bell').emit('ring');
    expect(await rung).toEqual([1, 2]);
  });

  test('a generator needs a transaction around its loop, unless it says SUPPORTS', async () => {
    const { context, bank, accounts } = await bankWith(
      `async *write() { yield 0; await this.accounts.insert(1); }
       @Transactional({ propagation: 'SUPPORTS' }) async *read() { yield* this.accounts.stream(); }
       @Transactional({ propagation: 'SUPPORTS' }) cursor() { return this.accounts.stream(); }`,
      { onClass },
    );
    const all = async (items: AsyncIterable<number>) => {
      const list = [];
      for await (const item of items) list.push(item);
      return list;
    };
    await expect(all(bank.write())).rejects.toMatchObject(refusal(/Bank.write is a generator.*Loop over it/));
    expect(await accounts.ids()).toEqual([]);
    await context.getBean(TransactionTemplate).execute(() => all(bank.write()));
    expect([await all(bank.read()), await all(bank.cursor())]).toEqual([[1], [1]]);
  });

  test("on a mapper it covers every statement but a cursor's", async () => {
    const decorated = ACCOUNT_MAPPER.replace('export abstract', "@Transactional({ propagation: 'MANDATORY' }) $&");
    const files = { 'src/mappers/account-mapper.ts': `import { Transactional } from 'beanbatis'; ${decorated}` };
    const { accounts } = await bankWith('', { files });
    await expect(accounts.ids()).rejects.toThrow(IllegalTransactionStateError);
    expect(await accounts.stream()[Symbol.asyncIterator]().next()).toMatchObject({ done: true });
  });
});

describe('mistakes', () => {
  test.each([
    ['@Transactional() async *rows() {}', 'Bank.rows cannot be @Transactional: it is a generator'],
    ['@Transactional() rows = async function* () {};', 'Bank.rows cannot be @Transactional: its rows are read after'],
    ['@Transactional() get total() { return 1; }', 'Bank.total cannot be @Transactional: it is an accessor'],
    ['@Transactional() static async open() {}', 'Bank.open cannot be @Transactional: it is static'],
    ['@Transactional() total(): number { return 1; }', 'Bank.total cannot be @Transactional: it returns no promise'],
    ['@Transactional async open() {}', 'write @Transactional()'],
    ['@Transactional({ readonly: true }) async open() {}', 'Did you mean readOnly?'],
    ["@Transactional({ propagation: 'NEW' }) async open() {}", 'propagation of Bank.open must be one of'],
    ["@Transactional({ transactionManager: 'transactionManger' }) async open() {}", 'Did you mean transactionManager?'],
  ])('%s stops start-up', async (body, message) => {
    await expect(bankWith(body)).rejects.toThrow(message);
  });

  test('a method that turns out to be synchronous is an error when it is called', async () => {
    const { bank, accounts } = await bankWith('@Transactional() open() { this.accounts.insert(1).catch(() => {}); }');
    await expect(bank.open()).rejects.toThrow(AopConfigError);
    expect(await accounts.ids()).toEqual([]);
  });

  test('with no data source, start-up says what to set', async () => {
    const files = { 'src/a.ts': source('@Service() export class A { @Transactional() async run() {} }') };
    await expect(start(files)).rejects.toThrow(/A\.run is @Transactional, but there is no data source\. Set spring/);
  });
});

test('an aspect runs around the transaction or inside it, by its order', async () => {
  const aspect = (name: string, order: number) => `@Aspect() @Order(${order}) export class ${name} {
    @Before('open') note({ target }) { target.seen.push('${name}: ' + currentTransaction()?.name); }
  }`;
  const { bank } = await bankWith(`@Transactional() ${OPEN}`, { more: aspect('Inner', 1) + aspect('Outer', -1) });
  await bank.open();
  expect(bank.seen).toEqual(['Outer: undefined', 'Inner: Bank.open']);
});

describe('@TransactionalEventListener', () => {
  const more = 'export class Opened {}';
  const LISTENERS = `
    @Transactional() async open(fail) {
      await this.events.publishEvent(new Opened());
      this.seen.push('published');
      if (fail) throw new Error('no');
    }
    announce() { return this.events.publishEvent(new Opened()); }
    note(what) { this.seen.push(what + (currentTransaction() ? ' inside' : '')); }
    @TransactionalEventListener({ phase: 'BEFORE_COMMIT' }) before(event: Opened) { this.note('before'); }
    @TransactionalEventListener() committed(event: Opened) { this.note('committed'); }
    @TransactionalEventListener(Opened, { phase: 'AFTER_ROLLBACK' }) rolledBack() { this.note('rolled back'); }
    @TransactionalEventListener([() => Opened], { phase: 'AFTER_COMPLETION', fallbackExecution: true })
    done() { this.note('done'); }`;

  test('each listener runs in its phase, and outside a transaction only with fallbackExecution', async () => {
    const { bank } = await bankWith(LISTENERS, { more });
    await bank.open(false);
    expect(bank.seen.splice(0)).toEqual(['published', 'before inside', 'committed', 'done']);
    await expect(bank.open(true)).rejects.toThrow('no');
    expect(bank.seen.splice(0)).toEqual(['published', 'rolled back', 'done']);
    await bank.announce();
    expect(bank.seen).toEqual(['done']);
  });

  test('an event from a NESTED scope shares its fate, and that of the scopes around it', async () => {
    const { context, bank } = await bankWith(LISTENERS, { more });
    const template = context.getBean(TransactionTemplate);
    const nested = new TransactionTemplate(context.getBean('transactionManager'), { propagation: 'NESTED' });
    const failAfter = (work) => nested.execute(() => work().then(() => Promise.reject(new Error()))).catch(() => {});
    const announce = () => bank.announce();

    await template.execute(() => nested.execute(announce));
    expect(bank.seen.splice(0)).toEqual(['before inside', 'committed', 'done']);
    await template.execute(() => failAfter(announce));
    expect(bank.seen.splice(0)).toEqual(['rolled back', 'done']);
    await template.execute(() => failAfter(() => nested.execute(announce)));
    expect(bank.seen.splice(0)).toEqual(['rolled back', 'done']);
  });

  test('a failure before the commit rolls back; one after it is logged', async () => {
    const run = async (phase: string) => {
      const body = `@TransactionalEventListener(String, { phase: '${phase}' }) async on() { throw new Error('late'); }`;
      const { context, accounts } = await bankWith(body);
      const work = () => accounts.insert(1).then(() => context.publishEvent(new String('opened')));
      const outcome = await context.getBean(TransactionTemplate).execute(work).catch(String);
      return [outcome, await accounts.ids()];
    };
    expect(await run('BEFORE_COMMIT')).toEqual(['Error: late', []]);
    expect(await run('AFTER_COMMIT')).toEqual([undefined, [1]]);
    expect(logged).toContainEqual(expect.objectContaining({ level: 'error', error: new Error('late') }));
  });

  test('an unknown phase is an error', async () => {
    await expect(bankWith("@TransactionalEventListener({ phase: 'AFTER_COMIT' }) on() {}")).rejects.toThrow(
      'Did you mean AFTER_COMMIT?',
    );
  });
});
