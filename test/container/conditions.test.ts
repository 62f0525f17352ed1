import {
  AutoConfiguration,
  Bean,
  BootApplication,
  Component,
  ConditionalOnBean,
  ConditionalOnMissingBean,
  ConditionalOnModule,
  ConditionalOnProperty,
  Configuration,
  Import,
  Profile,
} from 'beanbatis';
import { runTestApplication } from 'beanbatis/testing';
import { captureLog, failureOf, start } from './start';

class Clock {
  constructor(readonly kind = 'own') {}
}

@AutoConfiguration()
class ClockAutoConfiguration {
  @Bean() @ConditionalOnMissingBean() clock(): Clock {
    return new Clock('default');
  }
}

async function isRegistered(condition: (type: object) => void, options = {}): Promise<boolean> {
  class Candidate {}
  condition(Candidate);
  return (await start([Candidate], options)).containsBean(Candidate);
}

test('@Profile follows the active profiles', async () => {
  expect(await isRegistered(Profile('dev'), { profiles: ['dev'] })).toBe(true);
  expect(await isRegistered(Profile('dev', 'test'), { profiles: ['prod'] })).toBe(false);
  expect(await isRegistered(Profile('!prod'))).toBe(true);
});

test.each([
  [{}, 'yes', true],
  [{}, 'FALSE', false],
  [{}, undefined, false],
  [{ matchIfMissing: true }, undefined, true],
  [{ havingValue: 'redis' }, 'Redis', true],
  [{ havingValue: 'redis', matchIfMissing: true }, 'memory', false],
  [{ havingValue: false }, 'false', true],
])('@ConditionalOnProperty(%j) with the value %s gives %s', async (options, cache, expected) => {
  expect(await isRegistered(ConditionalOnProperty('shop.cache', options), { properties: { shop: { cache } } })).toBe(
    expected,
  );
});

test('@ConditionalOnModule looks for installed packages', async () => {
  expect(await isRegistered(ConditionalOnModule('mysql2/promise', '@swc/core', 'node:fs'))).toBe(true);
  expect(await isRegistered(ConditionalOnModule('mysql2', 'not-installed-here'))).toBe(false);
});

test('a class that does not match brings neither its beans nor its imports', async () => {
  class Imported {}
  @Profile('never')
  @Import(Imported)
  class Config {
    @Bean() clock(): Clock {
      return new Clock();
    }
  }
  const context = await start([Config]);
  expect([context.containsBean(Clock), context.containsBean(Imported)]).toEqual([false, false]);
});

test('conditions on beans do not depend on the order of classes', async () => {
  @ConditionalOnMissingBean(Clock)
  class Sundial {}
  @ConditionalOnBean(() => Clock)
  class Alarm {}
  @ConditionalOnBean(Alarm)
  class Snooze {}
  const context = await start([Sundial, Snooze, Alarm, Clock]);
  expect([Sundial, Alarm, Snooze].map((type) => context.containsBean(type))).toEqual([false, true, true]);
});

describe('an auto-configuration', () => {
  test('supplies a bean that the application lacks, and conditions see it', async () => {
    @ConditionalOnBean(Clock)
    class Alarm {}
    const context = await start([ClockAutoConfiguration, Alarm]);
    expect([context.getBean(Clock).kind, context.containsBean(Alarm)]).toEqual(['default', true]);
  });

  test("backs off for the application's bean, also one whose class shows only when it is made", async () => {
    @Configuration()
    class Config {
      @Bean() async clock() {
        return new Clock();
      }
    }
    for (const own of [Clock, Config]) {
      const context = await start([ClockAutoConfiguration, own]);
      expect([...context.getBeansOfType(Clock)]).toEqual([['clock', new Clock('own')]]);
    }
  });

  test('does not clash with an unrelated bean of the same name', async () => {
    @Component('clock')
    class Widget {}
    const context = await start([ClockAutoConfiguration, Widget]);
    expect([context.getBean('clock'), context.getBean(Clock).kind]).toEqual([expect.any(Widget), 'default']);
  });

  test('is ordered by before and after', async () => {
    @AutoConfiguration({ before: ['ClockAutoConfiguration'] })
    class Atomic {
      @Bean() atomic(): Clock {
        return new Clock('atomic');
      }
    }
    @AutoConfiguration({ after: [Atomic] })
    @ConditionalOnBean(Clock)
    class Timers {}
    const context = await start([Timers, ClockAutoConfiguration, Atomic]);
    expect([context.getBean(Clock).kind, context.containsBean(Timers)]).toEqual(['atomic', true]);
  });

  test('cannot be ordered in a circle', async () => {
    @AutoConfiguration({ before: [ClockAutoConfiguration], after: [ClockAutoConfiguration] })
    class Torn {}
    expect((await failureOf([Torn, ClockAutoConfiguration])).message).toMatch(
      /Torn after ClockAutoConfiguration after Torn/,
    );
  });

  test('is excluded by option or by property, and a misspelt name warns', async () => {
    @BootApplication({ scan: [], exclude: [ClockAutoConfiguration] })
    @Import(ClockAutoConfiguration)
    class App {}
    const context = await runTestApplication(App);
    expect(context.containsBean(Clock)).toBe(false);
    await context.close();

    const log = captureLog();
    const properties = { 'spring.autoconfigure.exclude': ['com.acme.ClockAutoConfiguration', 'ClokAutoConfiguration'] };
    expect((await start([ClockAutoConfiguration], { properties })).containsBean(Clock)).toBe(false);
    expect(log).toMatchObject([
      { level: 'warn', message: expect.stringContaining('Did you mean ClockAutoConfiguration?') },
    ]);
  });
});

test('a condition that a late class would have turned is an error', async () => {
  @ConditionalOnBean(Clock)
  class Alarm {}
  @Configuration()
  class Config {
    @Bean() async clock() {
      return new Clock();
    }
  }
  expect((await failureOf([Alarm, Config])).message).toMatch(/the condition on Alarm.*Write @Bean\(Clock\)/);
});

test('--debug reports what matched and why, and never the value of a property', async () => {
  @ConditionalOnProperty('mail.password')
  class Mailer {}
  const log = captureLog();
  await start([Mailer, Clock, ClockAutoConfiguration], { args: ['--debug', '--mail.password=hunter2'] });
  const report = log.map(({ message }) => message).join('\n');
  expect(report).toMatch(/Matched:[^]*Mailer: the property mail.password is set[^]*Did not match:/);
  expect(report).toMatch(/Did not match:[^]*ClockAutoConfiguration.clock\(\): Clock finds the bean clock/);
  expect(report).not.toContain('hunter2');
});
