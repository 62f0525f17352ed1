import {
  ApplicationContext,
  ApplicationContextError,
  Autowired,
  Bean,
  BeanCreationError,
  BeanDestructionError,
  Component,
  Configuration,
  DependsOn,
  PostConstruct,
  PreDestroy,
} from 'beanbatis';
import { captureLog, failureOf, start, tick } from './start';

let steps: string[];
beforeEach(() => {
  steps = [];
});

abstract class Resource {
  @PostConstruct() async open() {
    await tick();
    steps.push(`open ${this.constructor.name}`);
  }
  @PreDestroy() async shut() {
    await tick();
    steps.push(`shut ${this.constructor.name}`);
  }
}

@Component()
class Database extends Resource {}

@Component()
class Cache extends Resource {
  constructor(readonly database: Database) {
    super();
  }
}

test('beans start after what they need, and stop before it', async () => {
  @Component()
  @DependsOn('cache')
  class Server extends Resource {}
  const context = await start([Server, Cache, Database]);
  await Promise.all([context.close(), context.close()]);
  expect(steps).toEqual(['open Database', 'open Cache', 'open Server', 'shut Server', 'shut Cache', 'shut Database']);
});

test('each kind of initialiser and destroyer runs once, in order, and destroy() is not one', async () => {
  class Client extends Resource {
    @PostConstruct() warm() {
      steps.push('warm');
    }
    async afterPropertiesSet() {
      steps.push('afterPropertiesSet');
    }
    connect() {
      steps.push('initMethod');
    }
    async [Symbol.asyncDispose]() {
      steps.push('asyncDispose');
    }
    end() {
      steps.push('destroyMethod');
    }
    destroy() {
      steps.push('destroy');
    }
  }
  @Configuration()
  class Config {
    @Bean({ initMethod: 'connect', destroyMethod: 'end' }) client(): Client {
      return new Client();
    }
    @Bean() alias(client: Client): Resource {
      return client;
    }
  }
  await (await start([Config]))[Symbol.asyncDispose]();
  expect(steps).toEqual([
    'open Client',
    'warm',
    'afterPropertiesSet',
    'initMethod',
    'shut Client',
    'asyncDispose',
    'destroyMethod',
  ]);
});

test('a bean that is returned again under another name can be given a destroyMethod there', async () => {
  @Configuration()
  class Config {
    @Bean() client() {
      return { end: () => steps.push('end') };
    }
    @Bean({ destroyMethod: 'end' }) alias(@Autowired('client') client) {
      return client;
    }
    @Bean({ destroyMethod: 'end' }) again(@Autowired('client') client) {
      return client;
    }
  }
  await (await start([Config])).close();
  expect(steps).toEqual(['end']);
});

test('a failed start shuts down what it had started, and names the bean', async () => {
  const cause = new Error('port in use');
  @Component()
  class Server {
    constructor(readonly cache: Cache) {}
    @PostConstruct() async listen() {
      throw cause;
    }
    @PreDestroy() stop() {
      steps.push('preDestroy of the failed bean');
    }
    async [Symbol.asyncDispose]() {
      steps.push('dispose Server');
    }
  }
  const error = await failureOf([Server, Cache, Database]);
  expect(error).toBeInstanceOf(BeanCreationError);
  expect(error).toMatchObject({ message: "The bean 'server' (Server) could not be created: port in use", cause });
  expect(steps).toEqual(['open Database', 'open Cache', 'dispose Server', 'shut Cache', 'shut Database']);
});

test('a mistake in the wiring is found before any bean starts', async () => {
  @Component()
  class Broken {
    @Autowired('nothing') nothing;
  }
  await failureOf([Database, Broken]);
  expect(steps).toEqual([]);
});

describe('a bean that fails to shut down', () => {
  @Component()
  class Stubborn {
    constructor(readonly database: Database) {}
    @PreDestroy() stop() {
      throw new Error('still busy');
    }
  }

  test('keeps no other from it, and close() rejects', async () => {
    const closing = (await start([Stubborn, Database])).close();
    await expect(closing).rejects.toThrow(BeanDestructionError);
    await expect(closing).rejects.toThrow("The bean 'stubborn' failed to shut down: still busy");
    expect(steps).toContain('shut Database');
  });

  test('does not hide why the start failed', async () => {
    const log = captureLog();
    class Doomed {
      constructor() {
        throw new Error('doomed');
      }
    }
    expect((await failureOf([Stubborn, Database, Doomed])).message).toMatch(/doomed/);
    expect(log).toMatchObject([{ level: 'error', error: expect.any(BeanDestructionError) }]);
  });
});

test('a destroyMethod that does not exist is found at start-up', async () => {
  @Configuration()
  class Config {
    @Bean({ destroyMethod: 'clsoe' }) client() {
      return { close() {} };
    }
  }
  expect((await failureOf([Config])).message).toMatch(/Config.client\(\) has the destroyMethod 'clsoe'/);
});

test('a closed context gives out no beans', async () => {
  const context = await start([Database]);
  await context.close();
  expect(() => context.getBean(Database)).toThrow(ApplicationContextError);
});

test('a bean may ask the context for another while it starts, and outlives it', async () => {
  @Component()
  class Eager {
    constructor(readonly context: ApplicationContext) {}
    @PostConstruct() async find() {
      await this.context.getBeanAsync(Cache);
    }
    @PreDestroy() stop() {
      steps.push('shut Eager');
    }
  }
  await (await start([Eager, Cache, Database])).close();
  expect(steps).toEqual(['open Database', 'open Cache', 'shut Eager', 'shut Cache', 'shut Database']);
});

test('asking, while starting, for a bean that needs the asker is an error and not a hang', async () => {
  @Component()
  class Eager {
    constructor(readonly context: ApplicationContext) {}
    @PostConstruct() async find() {
      await tick();
      await this.context.getBeanAsync('follower');
    }
  }
  @Component()
  class Follower {
    constructor(readonly eager: Eager) {}
  }
  expect((await failureOf([Eager, Follower])).message).toMatch(/circle: eager -> follower -> eager/);
});
