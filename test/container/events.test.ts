import {
  ApplicationEventPublisher,
  ApplicationReadyEvent,
  ApplicationRunner,
  Component,
  ContextClosedEvent,
  ContextRefreshedEvent,
  EventListener,
  Lazy,
  Order,
  PostConstruct,
  PreDestroy,
} from 'beanbatis';
import { failureOf, start, tick } from './start';

class OrderEvent {}
class OrderPlaced extends OrderEvent {}

let heard: string[];
beforeEach(() => {
  heard = [];
});

test('listeners of an event and of its base classes run one after another, in @Order', async () => {
  @Component()
  @Lazy()
  class Listeners {
    @EventListener() last(_: OrderEvent) {
      heard.push('last');
    }
    @EventListener(() => OrderPlaced) @Order(1) async first() {
      await tick();
      heard.push('first');
    }
    @EventListener(Date, RegExp) unrelated() {
      heard.push('unrelated');
    }
  }
  await (await start([Listeners])).publishEvent(new OrderPlaced());
  expect(heard).toEqual(['first', 'last']);
});

test('synchronous listeners have run when publishEvent returns', async () => {
  @Component()
  class Listeners {
    @EventListener(OrderEvent) one() {
      heard.push('one');
    }
    @EventListener(OrderEvent) two() {
      heard.push('two');
    }
  }
  void (await start([Listeners])).publishEvent(new OrderEvent());
  expect(heard).toEqual(['one', 'two']);
});

test("a listener's error reaches the publisher unchanged", async () => {
  const error = new Error('mail is down');
  @Component()
  class Mailer {
    @EventListener(OrderEvent) send() {
      throw error;
    }
  }
  await expect((await start([Mailer])).publishEvent(new OrderEvent())).rejects.toBe(error);
});

test('an event published during start-up reaches a listener that needs its publisher', async () => {
  @Component()
  class Seeder {
    constructor(readonly events: ApplicationEventPublisher) {}
    @PostConstruct() async seed() {
      await this.events.publishEvent(new OrderPlaced());
    }
  }
  @Component()
  class Audit {
    constructor(readonly seeder: Seeder) {}
    @EventListener(OrderPlaced) record() {
      heard.push('placed');
    }
  }
  await start([Audit, Seeder]);
  expect(heard).toEqual(['placed']);
});

test('a listener whose event is unknown stops start-up', async () => {
  @Component()
  class Vague {
    @EventListener() hear(_: { id: number }) {}
  }
  expect((await failureOf([Vague])).message).toMatch(
    /Vague.hear\(\) is a listener, but the class of its event is unknown/,
  );
});

test('runners get the arguments, between the refreshed and ready events; closing is announced first', async () => {
  @Component()
  class Second extends ApplicationRunner {
    run() {
      heard.push('second');
    }
    @EventListener(ContextRefreshedEvent, ApplicationReadyEvent, ContextClosedEvent)
    hear(event: object) {
      heard.push(event.constructor.name);
    }
    @PreDestroy() stop() {
      heard.push('stop');
    }
  }
  @Component()
  @Order(1)
  class First extends ApplicationRunner {
    async run(args: readonly string[]) {
      await tick();
      heard.push(`first ${args.join()}`);
    }
  }
  await (await start([Second, First], { args: ['import', '--dry'] })).close();
  expect(heard).toEqual([
    'ContextRefreshedEvent',
    'first import,--dry',
    'second',
    'ApplicationReadyEvent',
    'ContextClosedEvent',
    'stop',
  ]);
});

test('a runner that fails stops the application', async () => {
  const error = new Error('bad input');
  @Component()
  class Job extends ApplicationRunner {
    run() {
      throw error;
    }
    @PreDestroy() stop() {
      heard.push('stop');
    }
  }
  expect(await failureOf([Job])).toBe(error);
  expect(heard).toEqual(['stop']);
});
