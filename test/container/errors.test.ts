import {
  Autowired,
  Bean,
  BeanbatisError,
  BeanCurrentlyInCreationError,
  BeanDefinitionError,
  Component,
  Configuration,
  Import,
  Lazy,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  Order,
  Primary,
  Profile,
  Qualifier,
  runApplication,
  Scope,
  Service,
} from 'beanbatis';
import { failureOf, start } from './start';

abstract class Gateway {}

@Service()
class Payments {
  constructor(readonly gateway: Gateway) {}
}

@Service()
class Checkout {
  @Autowired() payments: Payments;
}

@Component()
class CardGateway extends Gateway {}

@Component()
class BankGateway extends Gateway {}

describe('a missing bean', () => {
  test('is reported with its place, a remedy and the chain', async () => {
    const error = await failureOf([Checkout, Payments]);
    expect(error).toBeInstanceOf(NoSuchBeanDefinitionError);
    expect(error).toBeInstanceOf(BeanbatisError);
    expect(error).toMatchObject({ name: 'NoSuchBeanDefinitionError', code: 'NO_SUCH_BEAN_DEFINITION' });
    expect(error.message).toBe(
      "Parameter 1 of Payments's constructor needs Gateway, but there is no such bean. " +
        'Mark it or a subclass @Component(), or return one from a @Bean method.\n  Chain of beans: checkout -> payments',
    );
  });

  test('stops start-up also when the bean that needs it is lazy', async () => {
    @Lazy()
    class Later {
      @Autowired() gateway: Gateway;
    }
    expect((await failureOf([Later])).message).toMatch(/^Later.gateway needs Gateway/);
  });

  test('says which condition left a candidate out', async () => {
    @Profile('prod')
    class LiveGateway extends Gateway {}
    expect((await failureOf([Payments, LiveGateway])).message).toContain(
      'LiveGateway was left out: @Profile(prod) does not fit the active profiles (none).',
    );
  });

  test('says when a component was not scanned, or its file was loaded twice', async () => {
    expect((await failureOf([Checkout])).message).toMatch(/The scan did not reach it.*@Import\(Payments\)/);
    expect((await failureOf([Checkout, class Payments {}])).message).toMatch(/Another class named Payments.*load:/);
  });

  test('suggests a name that is near', async () => {
    const context = await start([CardGateway]);
    expect(() => context.getBean('cardGatway')).toThrow('Did you mean cardGateway?');
    expect(() => context.getBean(Gateway, 'cardGatway')).toThrow('Did you mean cardGateway?');
  });
});

test('an ambiguous bean is reported with the candidates', async () => {
  const error = await failureOf([Checkout, Payments, CardGateway, BankGateway]);
  expect(error).toBeInstanceOf(NoUniqueBeanDefinitionError);
  expect(error.message).toMatch(
    /2 beans fit: cardGateway \(CardGateway\), bankGateway \(BankGateway\). Mark one @Primary.*\n.*checkout -> payments/,
  );
});

test('two @Primary beans are ambiguous', async () => {
  @Primary()
  class First extends Gateway {}
  @Primary()
  class Second extends Gateway {}
  expect((await failureOf([Payments, First, Second, CardGateway])).message).toMatch(
    /2 beans are @Primary: first.*second/,
  );
});

test('a circle of beans is reported with the circle and the remedy', async () => {
  @Component()
  class LoopGateway extends Gateway {
    constructor(readonly checkout: Checkout) {
      super();
    }
  }
  const error = await failureOf([Checkout, Payments, LoopGateway]);
  expect(error).toBeInstanceOf(BeanCurrentlyInCreationError);
  expect(error.message).toMatch(/checkout -> payments -> loopGateway -> checkout.*@Lazy\(\)/);
});

describe('a dependency whose type is unknown', () => {
  async function messageFor(decorate: (type: new (...args: never[]) => Gateway) => void): Promise<string> {
    class Remote extends Gateway {
      constructor(readonly client: unknown) {
        super();
      }
    }
    decorate(Remote);
    const error = await failureOf([Checkout, Payments, Remote]);
    expect(error).toBeInstanceOf(BeanDefinitionError);
    expect(error.message).toMatch(/^Parameter 1 of Remote's constructor .*\n.*checkout -> payments -> remote$/);
    return error.message;
  }

  test('for lack of metadata', async () => {
    expect(await messageFor(Service())).toMatch(/no decorator metadata.*@Autowired\(TheClass\).*emitDecoratorMetadata/);
  });

  test('because a circular import left its token undefined', async () => {
    const message = await messageFor((type) => Autowired(undefined)(type, undefined, 0));
    expect(message).toMatch(/circular import.*@Autowired\(\(\) => TheClass\)/);
  });

  test.each([
    [undefined, /circular import left undefined/],
    [Object, /an interface.*circular import/],
    [Array, /@Autowired\(\[TheClass\]\)/],
    [String, /is a String. Write @Value/],
  ])('because its metadata is %p', async (type, message) => {
    expect(await messageFor(Reflect.metadata('design:paramtypes', [type]))).toMatch(message);
  });

  test('because the constructor is inherited from an undecorated class', async () => {
    class Base {
      constructor(readonly gateway: Gateway) {}
    }
    @Service()
    class Derived extends Base {}
    expect((await failureOf([Derived, CardGateway])).message).toMatch(
      /inherited from Base.*Declare a constructor in Derived/,
    );
  });
});

test('two beans may not be given one name', async () => {
  @Component('clock')
  class Clock {}
  @Configuration()
  class Config {
    @Bean() clock() {
      return {};
    }
  }
  expect((await failureOf([Clock, Config])).message).toMatch(/Clock and Config.clock\(\) are both named 'clock'/);
});

test('misused decorators are refused', async () => {
  class Plain {}
  expect(() => Service(Plain as never)).toThrow(/parentheses/);
  expect(() => Scope('protoype' as never)).toThrow('Did you mean prototype?');
  expect(() => Order(NaN)).toThrow(/finite number/);
  expect(() => Bean({ destroy: 'end' } as never)).toThrow(/has no option destroy/);
  expect(() => Qualifier('a')(Plain, { kind: 'class' } as never)).toThrow(/experimentalDecorators/);
  await expect(runApplication(Plain)).rejects.toThrow(/marked @BootApplication\(\), and Plain is not/);

  @Import(undefined)
  class Importer {}
  expect((await failureOf([Importer])).message).toMatch(/@Import on Importer was given undefined/);
});

describe('a decorator without its parentheses, as Java has it, is an error', () => {
  class Target {
    method() {}
  }
  const onMethod = [Target.prototype, 'method', Object.getOwnPropertyDescriptor(Target.prototype, 'method')];
  test.each([
    ...['PostConstruct', 'PreDestroy', 'Bean', 'EventListener', 'TransactionalEventListener'].map((name) => [
      name,
      onMethod,
    ]),
    ...['Primary', 'Lazy', 'BootApplication', 'AutoConfiguration'].map((name) => [name, [Target]]),
    ['ConditionalOnMissingBean', onMethod],
    ['Autowired', [Target.prototype, 'field', undefined]],
    ['Autowired', [Target, undefined, 0]],
  ] as [string, unknown[]][])('@%s (%#)', (name, args) => {
    expect(() => require('beanbatis')[name](...args)).toThrow(`@${name} needs its parentheses: write @${name}().`);
  });
});
