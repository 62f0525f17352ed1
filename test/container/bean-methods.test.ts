import {
  Autowired,
  Bean,
  type BeanDefinitionRegistry,
  Component,
  Configuration,
  ConfigurationProperties,
  type FactoryBean,
  Lazy,
  Primary,
  Service,
} from 'beanbatis';
import { failureOf, start, tick } from './start';

class Pool {
  constructor(readonly label = 'pool') {}
}

@Service()
class Orders {
  constructor(readonly pool: Pool) {}
}

describe('@Bean', () => {
  test('a method makes a bean of its return type and name, and its parameters are injected', async () => {
    @Configuration()
    class Config {
      @Bean() pool(@Autowired('label') label: string): Pool {
        return new Pool(label);
      }
      @Bean('label') static text(): string {
        return 'main';
      }
    }
    const context = await start([Orders, Config]);
    expect(context.getBean(Orders).pool).toBe(context.getBean('pool'));
    expect(context.getBean(Pool).label).toBe('main');
  });

  test('an async method is found by the class of its result, in whatever order they are declared', async () => {
    class Report {
      constructor(readonly orders: Orders) {}
    }
    @Configuration()
    class Config {
      @Bean() async report(orders: Orders): Promise<Report> {
        return new Report(orders);
      }
      @Bean() async pool(): Promise<Pool> {
        await tick();
        return new Pool();
      }
    }
    const context = await start([Config, Orders]);
    expect(context.getBean(Report).orders.pool).toBe(context.getBean(Pool));
  });

  test('a list of beans waits for those whose class is not yet known', async () => {
    @Configuration()
    class Config {
      @Bean() async labels(@Autowired([Pool]) pools: Pool[]) {
        return pools.map(({ label }) => label);
      }
      @Bean() async pool() {
        return new Pool('late');
      }
    }
    expect((await start([Config])).getBean('labels')).toEqual(['late']);
  });

  test('a class that shows too late for a list is an error, not a shorter list', async () => {
    @Configuration()
    class Config {
      @Bean() async labels(@Autowired([Pool]) pools: Pool[]) {
        return pools;
      }
      @Bean() async pool(@Autowired('labels') _labels) {
        return new Pool();
      }
    }
    expect((await failureOf([Config])).message).toMatch(/Config.pool\(\) turned out to give a Pool.*@Bean\(Pool\)/);
  });

  test('one method that calls another gets the bean, not a second object', async () => {
    const made = jest.fn(() => new Pool());
    @Configuration()
    class Config {
      @Bean() orders(): Orders {
        return new Orders(this.pool());
      }
      @Bean() async second() {
        return { pool: await this.slowPool() };
      }
      @Bean() @Primary() pool(): Pool {
        return made();
      }
      @Bean(Pool) async slowPool() {
        return made();
      }
    }
    const context = await start([Config]);
    expect(context.getBean(Orders).pool).toBe(context.getBean('pool'));
    expect(context.getBean<Orders>('second').pool).toBe(context.getBean('slowPool'));
    expect(made).toHaveBeenCalledTimes(2);
  });

  test('a result gets its fields and properties, and may be found by a symbol', async () => {
    const CLIENT = Symbol('client');
    class Client {
      @Autowired() pool: Pool;
      timeout = 1;
    }
    @Configuration()
    class Config {
      @Bean({ name: CLIENT }) @ConfigurationProperties('client') client(): Client {
        return new Client();
      }
    }
    const context = await start([Config, Pool], { properties: { 'client.timeout': '5' } });
    expect(context.getBean(CLIENT)).toEqual({ pool: context.getBean(Pool), timeout: 5 });
  });

  test('a result with a then() method is the bean, unless it is a promise', async () => {
    const builder = { then: jest.fn() };
    @Configuration()
    class Config {
      @Bean() builder() {
        return builder;
      }
    }
    expect((await start([Config])).getBean('builder') === builder).toBe(true);
    expect(builder.then).not.toHaveBeenCalled();
  });

  test('a method that returns nothing, or more than it declares, stops start-up', async () => {
    class Wired extends Pool {
      @Autowired() orders: Orders;
    }
    @Configuration()
    class Forgetful {
      @Bean() pool() {}
    }
    @Configuration()
    class Vague {
      @Bean() pool(): Pool {
        return new Wired();
      }
    }
    expect((await failureOf([Forgetful])).message).toBe('Forgetful.pool() returned nothing. Return the bean.');
    expect((await failureOf([Vague])).message).toMatch(/has fields to inject.*write @Bean\(Wired\)/);
  });
});

describe('FactoryBean', () => {
  @Component('pool')
  class PoolFactory implements FactoryBean<Pool> {
    label = 'unset';
    async afterPropertiesSet() {
      this.label = 'made';
    }
    async getObject() {
      return new Pool(this.label);
    }
    getObjectType() {
      return Pool;
    }
  }

  class ConfigurableFactory implements FactoryBean<Pool> {
    readonly #type = Pool;
    constructor(private readonly shared: boolean) {}
    getObject() {
      return new this.#type();
    }
    getObjectType() {
      return this.#type;
    }
    isSingleton() {
      return this.shared;
    }
  }

  test('its name and object type find the product, and &name and its class the factory', async () => {
    const context = await start([Orders, PoolFactory]);
    expect(context.getBean(Orders).pool).toEqual(new Pool('made'));
    expect(context.getBean('pool')).toBe(context.getBean(Pool));
    expect(context.getBean('&pool')).toBe(context.getBean(PoolFactory));
  });

  test.each([
    [true, ConfigurableFactory],
    [false, ConfigurableFactory],
    [true, undefined],
    [false, undefined],
  ])(
    'one whose answers depend on its fields is asked once it exists (singleton: %s, declared: %p)',
    async (shared, type) => {
      @Configuration()
      class Config {
        @Bean({ type }) pool() {
          return new ConfigurableFactory(shared);
        }
      }
      const context = await start([Orders, Config]);
      expect(context.getBean(Orders).pool === context.getBean('pool')).toBe(shared);
      expect(context.getBean('pool')).toBeInstanceOf(Pool);
      expect(context.getBean('&pool')).toBeInstanceOf(ConfigurableFactory);
    },
  );

  test('one that is declared as its product stops start-up', async () => {
    @Configuration()
    class Config {
      @Bean(Pool) pool() {
        return new PoolFactory();
      }
    }
    expect((await failureOf([Config])).message).toMatch(/is a FactoryBean.*write @Bean\(PoolFactory\)/);
  });
});

describe('post-processors', () => {
  test('a BeanPostProcessor surrounds the initialisers, and may replace a bean', async () => {
    const steps: string[] = [];
    @Component()
    class Slow extends Pool {
      afterPropertiesSet() {
        steps.push('init');
      }
    }
    @Component()
    class Swapper {
      postProcessBeforeInitialization(_: unknown, name: string) {
        if (name === 'slow') steps.push('before');
      }
      async postProcessAfterInitialization(bean: unknown) {
        if (!(bean instanceof Slow)) return bean;
        steps.push('after');
        return new Pool('swapped');
      }
    }
    const context = await start([Orders, Slow, Swapper]);
    expect(steps).toEqual(['before', 'init', 'after']);
    expect(context.getBean(Orders).pool.label).toBe('swapped');
  });

  test('a BeanFactoryPostProcessor adds, changes and removes definitions, but only in its turn', async () => {
    let kept: BeanDefinitionRegistry;
    @Component()
    @Lazy()
    class Unwanted {}
    @Component()
    class Editor {
      async postProcessBeanFactory(registry: BeanDefinitionRegistry) {
        kept = registry;
        registry.registerBeanDefinition({ name: 'label', create: () => 'from code' });
        registry.registerBeanDefinition({
          type: Pool,
          dependencies: ['label'],
          create: (label: string) => new Pool(label),
        });
        registry.removeBeanDefinition(Unwanted);
        for (const definition of registry.getBeanDefinitions(Orders)) definition.scope = 'prototype';
      }
    }
    const context = await start([Orders, Unwanted, Editor]);
    expect(context.getBean(Orders).pool.label).toBe('from code');
    expect(context.getBean(Orders)).not.toBe(context.getBean(Orders));
    expect(context.containsBean(Unwanted)).toBe(false);
    expect(() => kept.removeBeanDefinition(Pool)).toThrow(/only until postProcessBeanFactory/);
  });
});
