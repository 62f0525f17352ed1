import {
  ApplicationContext,
  Autowired,
  Component,
  Lazy,
  PostConstruct,
  PreDestroy,
  Scope,
  ScopeNotActiveError,
  Service,
} from 'beanbatis';
import { captureLog, failureOf, start, tick } from './start';

describe('prototype and lazy beans', () => {
  test('a lazy bean that is made in the background shares a singleton that start-up is making', async () => {
    const made = jest.fn();
    @Component()
    @Lazy()
    class Words {
      @PostConstruct() load() {
        return tick();
      }
    }
    @Component()
    class Database {
      @PostConstruct() async open() {
        made();
        for (let turn = 0; turn < 5; turn++) await tick();
      }
    }
    @Component()
    @Lazy()
    class Search {
      constructor(
        readonly words: Words,
        readonly database: Database,
      ) {}
    }
    @Component()
    class Warmer {
      search: Promise<Search>;
      constructor(context: ApplicationContext) {
        this.search = context.getBeanAsync(Search);
      }
    }
    const context = await start([Warmer, Database, Search, Words]);
    expect((await context.getBean(Warmer).search).database).toBe(context.getBean(Database));
    expect(made).toHaveBeenCalledTimes(1);
  });

  test('a prototype is made anew for each injection point and each getBean, and is never shut down', async () => {
    const stopped = jest.fn();
    @Component()
    @Scope('prototype')
    class Draft {
      @PreDestroy() stop() {
        stopped();
      }
    }
    @Service()
    class Editor {
      constructor(
        readonly left: Draft,
        readonly right: Draft,
      ) {}
    }
    const context = await start([Editor, Draft]);
    const { left, right } = context.getBean(Editor);
    expect(new Set([left, right, context.getBean(Draft), context.getBean(Draft)]).size).toBe(4);
    await context.close();
    expect(stopped).not.toHaveBeenCalled();
  });

  test('a prototype with async set-up is injected ready, and needs getBeanAsync', async () => {
    @Component()
    @Scope('prototype')
    class Draft {
      ready = false;
      @PostConstruct() async load() {
        await tick();
        this.ready = true;
      }
    }
    @Service()
    class Editor {
      constructor(readonly draft: Draft) {}
    }
    const context = await start([Editor, Draft]);
    expect(context.getBean(Editor).draft.ready).toBe(true);
    expect((await context.getBeanAsync(Draft)).ready).toBe(true);
    expect(() => context.getBean(Draft)).toThrow(/'draft' is not ready.*async set-up.*getBeanAsync/);
  });

  test('the failure of a prototype shows what it was being made for', async () => {
    @Scope('prototype')
    class Draft {
      constructor() {
        throw new Error('no paper');
      }
    }
    @Service()
    class Editor {
      constructor(readonly draft: Draft) {}
    }
    expect((await failureOf([Editor, Draft])).message).toMatch(
      /'draft'.*no paper\n {2}Chain of beans: editor -> draft/,
    );
  });

  function lazyBeans(load: () => unknown) {
    @Component()
    @Lazy()
    class Index {
      @PostConstruct() load() {
        return load();
      }
      @PreDestroy() stop() {
        stopped();
      }
    }
    @Component()
    @Lazy()
    class Search {
      constructor(readonly index: Index) {}
    }
    const stopped = jest.fn();
    return { Index, Search, stopped };
  }

  test('a lazy bean is made once, on first use, also by callers side by side', async () => {
    const load = jest.fn(tick);
    const { Index, Search } = lazyBeans(load);
    const context = await start([Index, Search]);
    expect(load).not.toHaveBeenCalled();
    expect(() => context.getBean(Search)).toThrow(/'search' is not ready/);
    const [first, second] = await Promise.all([context.getBeanAsync(Search), context.getBeanAsync(Search)]);
    expect(first).toBe(second);
    expect(context.getBean(Search)).toBe(first);
    expect(load).toHaveBeenCalledTimes(1);
  });

  test('a lazy bean that failed is tried again', async () => {
    const load = jest
      .fn()
      .mockRejectedValueOnce(new Error('down'))
      .mockImplementationOnce(() => {
        throw new Error('still down');
      });
    const { Index, Search } = lazyBeans(load);
    const context = await start([Index, Search]);
    const results = await Promise.allSettled([context.getBeanAsync(Search), context.getBeanAsync(Index)]);
    expect(results.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    expect(() => context.getBean(Search)).toThrow(/still down/);
    expect(context.getBean(Search).index).toBe(context.getBean(Index));
  });

  test('a failure that comes after getBean has given up is logged', async () => {
    const log = captureLog();
    const { Index } = lazyBeans(jest.fn().mockRejectedValueOnce(new Error('down')));
    const context = await start([Index]);
    expect(() => context.getBean(Index)).toThrow(/async set-up/);
    await tick();
    expect(log).toMatchObject([{ level: 'error', error: { cause: { message: 'down' } } }]);
  });

  test('a lazy bean that asks for a bean that needs it fails, and does not hang', async () => {
    const { Index, Search } = lazyBeans(() => tick().then(() => context.getBeanAsync(Search)));
    const context = await start([Index, Search]);
    await expect(context.getBeanAsync(Index)).rejects.toThrow(/circle: index -> search -> index/);
  });

  test('close() waits for a lazy bean that is starting, and shuts it down', async () => {
    const { Index, stopped } = lazyBeans(tick);
    const context = await start([Index]);
    await Promise.all([context.getBeanAsync(Index), context.close()]);
    expect(stopped).toHaveBeenCalledTimes(1);
  });
});

describe('request scope', () => {
  let ended: string[];
  beforeEach(() => {
    ended = [];
  });

  @Component()
  @Scope('request')
  class CurrentUser {
    #greeting = 'Hello';
    name = 'nobody';
    greet() {
      return `${this.#greeting}, ${this.name}`;
    }
    @PreDestroy() end() {
      ended.push(this.name);
    }
  }

  @Service()
  class Greeter {
    constructor(readonly user: CurrentUser) {}
  }

  test('a singleton that holds a request bean sees that of each request', async () => {
    const context = await start([Greeter, CurrentUser]);
    const greet = (name: string) =>
      context.runInRequestScope(async () => {
        context.getBean(CurrentUser).name = name;
        await tick();
        return context.getBean(Greeter).user.greet();
      });
    expect(await Promise.all([greet('Ann'), greet('Bo')])).toEqual(['Hello, Ann', 'Hello, Bo']);
    expect(ended).toEqual(['Ann', 'Bo']);
  });

  test('a request that fails still ends its beans, and its error is unchanged', async () => {
    const context = await start([CurrentUser]);
    const error = new Error('bad request');
    const request = context.runInRequestScope(() => {
      context.getBean(CurrentUser);
      throw error;
    });
    await expect(request).rejects.toBe(error);
    expect(ended).toEqual(['nobody']);
  });

  test('use outside a request, or after it, is an error', async () => {
    const context = await start([Greeter, CurrentUser]);
    const { user } = context.getBean(Greeter);
    expect(() => user.greet()).toThrow(ScopeNotActiveError);
    let late: Promise<string>;
    await context.runInRequestScope(() => {
      late = tick().then(() => user.greet());
    });
    await expect(late).rejects.toThrow(/its request has ended/);
  });

  test('request beans with async set-up are shared within a request', async () => {
    @Component()
    @Scope('request')
    class Session {
      @Autowired() user: CurrentUser;
      @PostConstruct() load() {
        return tick();
      }
    }
    @Component()
    @Scope('request')
    class Cart {
      constructor(readonly session: Session) {}
    }
    const context = await start([Cart, Session, CurrentUser]);
    await context.runInRequestScope(async () => {
      expect(() => context.getBean(Session)).toThrow(/async set-up/);
      const [cart, session] = await Promise.all([context.getBeanAsync(Cart), context.getBeanAsync(Session)]);
      expect(cart.session).toBe(session);
      expect(session.user).toBe(context.getBean(CurrentUser));
      await tick();
      expect(context.getBean(Session)).toBe(session);
    });
  });
});
