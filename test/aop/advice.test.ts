import {
  After,
  AfterReturning,
  AfterThrowing,
  AopConfigError,
  Around,
  Aspect,
  Before,
  type JoinPoint,
  Order,
  type ProceedingJoinPoint,
  Service,
} from 'beanbatis';
import { failureOf, start, tick } from '../container/start';

let steps: string[];
beforeEach(() => {
  steps = [];
});

const tooLarge = new RangeError('too large');

@Service()
class Calculator {
  double(n: number) {
    steps.push('method');
    if (n > 9) throw tooLarge;
    return n * 2;
  }
  async doubleLater(n: number) {
    await tick();
    return new Calculator().double(n);
  }
}

@Aspect()
class Tracer {
  @AfterThrowing(Calculator) threw(_: JoinPoint, error: Error) {
    steps.push(`threw ${error.message}`);
  }
  @After(Calculator) after() {
    steps.push('after');
  }
  @AfterReturning(Calculator) returned(_: JoinPoint, result: number) {
    steps.push(`returned ${result}`);
    return 'ignored';
  }
  @Before(Calculator) before({ type, method, args }: JoinPoint) {
    steps.push(`before ${type.name}.${method}(${args})`);
  }
  @Around(Calculator) around(call: ProceedingJoinPoint) {
    steps.push('around');
    return call.proceed();
  }
}

async function calculatorWith(...aspects: Parameters<typeof start>[0]): Promise<Calculator> {
  return (await start([Calculator, ...aspects])).getBean(Calculator);
}

test('the five kinds of advice surround a sync method, which stays sync', async () => {
  const calculator = await calculatorWith(Tracer);
  expect(calculator.double(2)).toBe(4);
  expect(steps.splice(0)).toEqual(['around', 'before Calculator.double(2)', 'method', 'returned 4', 'after']);
  expect(() => calculator.double(10)).toThrow(tooLarge);
  expect(steps.slice(2)).toEqual(['method', 'threw too large', 'after']);
});

test('advice after an async method waits for it', async () => {
  const calculator = await calculatorWith(Tracer);
  expect(await calculator.doubleLater(2)).toBe(4);
  expect(steps.splice(0).slice(2)).toEqual(['method', 'returned 4', 'after']);
  await expect(calculator.doubleLater(10)).rejects.toBe(tooLarge);
  expect(steps.slice(2)).toEqual(['method', 'threw too large', 'after']);
});

test('async advice is awaited, and can refuse the call', async () => {
  @Aspect()
  class Guard {
    @Before('*Later') async check({ args }: JoinPoint) {
      await tick();
      if (args[0] === 0) throw new Error('refused');
    }
    @After('*Later') async after() {
      await tick();
      steps.push('after');
    }
  }
  const calculator = await calculatorWith(Guard);
  await expect(calculator.doubleLater(0)).rejects.toThrow('refused');
  expect(await calculator.doubleLater(1)).toBe(2);
  expect(steps).toEqual(['method', 'after']);
});

test('@Around may change the arguments and the result, and proceed again', async () => {
  @Aspect()
  class Retry {
    @Around('double') retry(call: ProceedingJoinPoint) {
      try {
        return call.proceed();
      } catch {
        return -(call.proceed([9]) as number);
      }
    }
  }
  expect((await calculatorWith(Retry)).double(50)).toBe(-18);
});

test('an async method gives a promise, even when its advice answers or throws at once', async () => {
  @Aspect()
  class Shortcut {
    @Around('doubleLater') answer({ args }: JoinPoint) {
      if (args[0] === 0) throw tooLarge;
      return 7;
    }
  }
  const calculator = await calculatorWith(Shortcut);
  await expect(calculator.doubleLater(1)).resolves.toBe(7);
  await expect(calculator.doubleLater(0)).rejects.toBe(tooLarge);
});

test('the aspect with the lowest @Order is outermost, and one with none is innermost', async () => {
  function aspect(name: string, order?: number) {
    @Aspect()
    class Named {
      @Before('double') before() {
        steps.push(`in ${name}`);
      }
      @After('double') after() {
        steps.push(`out ${name}`);
      }
    }
    if (order !== undefined) Order(order)(Named);
    return Named;
  }
  (await calculatorWith(aspect('c'), aspect('b', 5), aspect('a', -1))).double(1);
  expect(steps).toEqual(['in a', 'in b', 'in c', 'method', 'out c', 'out b', 'out a']);
});

test('async advice on a sync method stops start-up', async () => {
  @Aspect()
  class Timer {
    @Around(Calculator) async time(call: ProceedingJoinPoint) {
      return await call.proceed();
    }
  }
  const error = await failureOf([Calculator, Timer]);
  expect(error).toBeInstanceOf(AopConfigError);
  expect(error.message).toMatch(/Timer.time\(\) is async, but advises Calculator.double\(\)/);
});

test('a check that returns a promise never lets a sync method run unchecked', async () => {
  @Aspect()
  class Guard {
    @Before('double') check() {
      return tick();
    }
  }
  const calculator = await calculatorWith(Guard);
  expect(() => calculator.double(1)).toThrow(AopConfigError);
  expect(steps).toEqual([]);
});
