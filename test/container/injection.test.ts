import { EventEmitter } from 'node:events';
import {
  ApplicationContext,
  Autowired,
  Component,
  ConfigurationProperties,
  Environment,
  Lazy,
  NoSuchBeanDefinitionError,
  Order,
  Primary,
  Qualifier,
  Repository,
  Service,
  Value,
} from 'beanbatis';
import { start } from './start';

abstract class Sender {
  abstract send(): string;
}

@Component()
@Order(2)
class MailSender extends Sender {
  send() {
    return 'mail';
  }
}

@Component('sms')
@Qualifier('short')
@Order(1)
class SmsSender extends Sender {
  send() {
    return 'sms';
  }
}

test('constructor parameters and fields are injected by their declared types', async () => {
  @Repository()
  class Stock {}
  @Service()
  class Orders {
    @Autowired() sender: Sender;
    constructor(readonly stock: Stock) {}
  }
  const context = await start([Orders, Stock, MailSender]);
  expect(context.getBean(Orders).stock).toBe(context.getBean(Stock));
  expect(context.getBean(Orders).sender).toBe(context.getBean(MailSender));
});

test('a bean is found by its class, a base class, a name or a symbol', async () => {
  const PAGER = Symbol('pager');
  @Component('beeper', PAGER)
  class Pager extends SmsSender {}
  const context = await start([Pager]);
  for (const token of [Pager, SmsSender, Sender, 'beeper', PAGER]) expect(context.getBean(token)).toBeInstanceOf(Pager);
  expect(context.containsBean('pager')).toBe(false);
  expect(() => context.getBean(MailSender)).toThrow(NoSuchBeanDefinitionError);
});

test('the default name is that of the class, and two classes of one name can both be beans', async () => {
  const [first, second] = [class Helper {}, class Helper {}];
  class URLSigner {}
  const context = await start([MailSender, URLSigner, first, second]);
  expect(context.getBean('mailSender')).toBeInstanceOf(MailSender);
  expect(context.getBean('URLSigner')).toBeInstanceOf(URLSigner);
  expect(context.getBean(second)).toBeInstanceOf(second);
  expect(() => context.getBean('helper')).toThrow(/2 beans fit/);
});

test('of several beans a qualifier picks one, then @Primary, then the name of the field', async () => {
  @Component()
  @Primary()
  class PushSender extends Sender {
    send() {
      return 'push';
    }
  }
  @Service()
  class Alerts {
    @Autowired() mailSender: Sender;
    @Autowired() @Qualifier('short') byQualifier: Sender;
    constructor(@Qualifier('sms') readonly byName: Sender) {}
  }
  const sent = (alerts: Alerts) => [alerts.mailSender.send(), alerts.byQualifier.send(), alerts.byName.send()];
  expect(sent((await start([Alerts, MailSender, SmsSender])).getBean(Alerts))).toEqual(['mail', 'sms', 'sms']);
  const context = await start([Alerts, MailSender, SmsSender, PushSender]);
  expect(sent(context.getBean(Alerts))).toEqual(['push', 'sms', 'sms']);
  expect(context.getBean(Sender, 'mailSender').send()).toBe('mail');
});

test('a @Primary subclass replaces a bean, and can be given that bean to delegate to', async () => {
  @Component()
  @Primary()
  class LoudSender extends Sender {
    constructor(private readonly inner: Sender) {
      super();
    }
    send() {
      return this.inner.send().toUpperCase();
    }
  }
  expect((await start([LoudSender, MailSender])).getBean(Sender).send()).toBe('MAIL');
});

test('all beans of a type arrive in @Order, without the one that asks', async () => {
  @Component()
  class Broadcast extends Sender {
    @Autowired([() => EventEmitter]) none: EventEmitter[];
    constructor(@Autowired([Sender]) readonly senders: Sender[]) {
      super();
    }
    send() {
      return this.senders.map((sender) => sender.send()).join();
    }
  }
  const context = await start([Broadcast, MailSender, SmsSender]);
  expect(context.getBean(Broadcast).send()).toBe('sms,mail');
  expect(context.getBean(Broadcast).none).toEqual([]);
  expect([...context.getBeansOfType(Sender).keys()]).toEqual(['sms', 'mailSender', 'broadcast']);
});

test('an optional bean that is missing leaves the default value', async () => {
  @Service()
  class Alerts {
    @Autowired(Sender, { required: false }) field: Sender | string = 'initial';
    constructor(
      @Autowired({ required: false }) readonly parameter: Sender,
      readonly retries: number = 3,
    ) {}
  }
  expect((await start([Alerts])).getBean(Alerts)).toEqual({ field: 'initial', parameter: undefined, retries: 3 });
  expect((await start([Alerts, MailSender])).getBean(Alerts).field).toBeInstanceOf(MailSender);
});

test('injected fields and constructors are inherited', async () => {
  @Component()
  class Base {
    @Autowired() field: MailSender;
    constructor(readonly parameter: SmsSender) {}
  }
  @Service()
  class Derived extends Base {}
  @Service()
  class Bus extends EventEmitter {}
  const context = await start([Derived, Bus, MailSender, SmsSender]);
  expect([context.getBean(Derived).field.send(), context.getBean(Derived).parameter.send()]).toEqual(['mail', 'sms']);
  expect(context.getBean(Bus)).toBeInstanceOf(EventEmitter);
});

test('decorators work as plain functions, with no metadata', async () => {
  class Alerts {
    constructor(readonly first) {}
  }
  Service()(Alerts);
  Autowired(() => MailSender)(Alerts, undefined, 0);
  Autowired('sms')(Alerts.prototype, 'second');
  const context = await start([Alerts, MailSender, SmsSender]);
  expect({ ...context.getBean(Alerts) }).toEqual({ first: expect.any(MailSender), second: expect.any(SmsSender) });
});

test('@Lazy on an injection point breaks a circle, and its stand-in reaches #private fields', async () => {
  @Service()
  class Hen {
    @Autowired(() => Egg) @Lazy() egg;
  }
  @Service()
  class Egg {
    #colour = 'brown';
    size = 1;
    constructor(readonly hen: Hen) {}
    colour() {
      return this.#colour;
    }
  }
  const context = await start([Hen, Egg]);
  const { egg } = context.getBean(Hen);
  egg.size = 2;
  expect(egg).toBeInstanceOf(Egg);
  expect([egg.colour(), egg.hen, context.getBean(Egg).size]).toEqual(['brown', context.getBean(Hen), 2]);
});

test('the context and the environment are beans', async () => {
  @Service()
  class Curious {
    constructor(
      readonly context: ApplicationContext,
      readonly environment: Environment,
    ) {}
  }
  const context = await start([Curious]);
  expect(context.getBean(Curious).context).toBe(context);
  expect(context.getBean(Curious).environment).toBe(context.environment);
});

test('@Value and @ConfigurationProperties give typed properties', async () => {
  @ConfigurationProperties('shop')
  class ShopProperties {
    pageSize = 10;
    title = 'Shop';
  }
  @Service()
  class Server {
    @Value('${server.secure:false}') secure: boolean;
    constructor(
      @Value('${server.port}') readonly port: number,
      readonly shop: ShopProperties,
    ) {}
  }
  const properties = { 'server.port': '8080', 'shop.page-size': '25' };
  const context = await start([Server, ShopProperties], { properties });
  expect(context.getBean(Server)).toEqual({ port: 8080, secure: false, shop: { pageSize: 25, title: 'Shop' } });
});

test('a bean with a then() method is never awaited', async () => {
  const then = jest.fn();
  @Component()
  class Chain {
    then(...args: unknown[]) {
      then(...args);
    }
    async afterPropertiesSet() {}
  }
  @Service()
  class User {
    constructor(readonly chain: Chain) {}
  }
  const context = await start([User, Chain]);
  expect(context.getBean(User).chain === context.getBean(Chain)).toBe(true);
  await expect(context.getBeanAsync(Chain)).rejects.toThrow(/has a then\(\) method/);
  expect(then).not.toHaveBeenCalled();
});

test.each(['eager', 'lazy'])('a chain of 5,000 %s beans does not overflow the stack', async (mode) => {
  const classes = Array.from(
    { length: 5000 },
    () =>
      class Link {
        constructor(readonly next?: unknown) {}
      },
  );
  for (const [index, type] of classes.entries()) {
    Autowired(classes[index + 1] ?? MailSender)(type, undefined, 0);
    if (mode === 'lazy') Lazy()(type);
  }
  const context = await start([...classes, MailSender]);
  expect(context.getBean(classes[0]).next === context.getBean(classes[1])).toBe(true);
});
