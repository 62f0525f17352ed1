import { AutoConfiguration, Bean, Component, ConditionalOnMissingBean, Service } from 'beanbatis';
import { replaceBean } from 'beanbatis/testing';
import { start } from './start';

abstract class Gateway {
  abstract charge(): string;
}

@Component('live')
class LiveGateway extends Gateway {
  constructor(readonly secret: string) {
    super();
  }
  charge() {
    return 'charged';
  }
}

@Service()
class Payments {
  constructor(readonly gateway: Gateway) {}
}

const fake = { charge: () => 'faked' };

test.each([Gateway, LiveGateway, 'live'])(
  'a bean replaced by %p is never made, and all its tokens find the fake',
  async (token) => {
    const context = await start([Payments, LiveGateway], { replace: [replaceBean(token, fake)] });
    expect(context.getBean(Payments).gateway).toBe(fake);
    for (const each of [Gateway, LiveGateway, 'live']) expect(context.getBean(each)).toBe(fake);
  },
);

test('a replacement for a bean that is not there is added, and auto-configuration backs off', async () => {
  @AutoConfiguration()
  @ConditionalOnMissingBean(Gateway)
  class Defaults {
    @Bean() unwanted() {
      throw new Error('It was made.');
    }
  }
  const context = await start([Payments, Defaults], { replace: [replaceBean(Gateway, fake)] });
  expect(context.getBean(Payments).gateway).toBe(fake);
});

test('a replacement is not started or stopped', async () => {
  const hook = jest.fn();
  const withHooks = { ...fake, afterPropertiesSet: hook, [Symbol.asyncDispose]: hook };
  await (await start([Payments], { replace: [replaceBean(Gateway, withHooks)] })).close();
  expect(hook).not.toHaveBeenCalled();
});

test('a @Bean method that calls the method of a replaced bean gets the fake', async () => {
  class Config {
    @Bean() gateway(): Gateway {
      return new LiveGateway('secret');
    }
    @Bean() payments(): Payments {
      return new Payments(this.gateway());
    }
  }
  const context = await start([Config], { replace: [replaceBean(Gateway, fake)] });
  expect(context.getBean(Payments).gateway).toBe(fake);
});
