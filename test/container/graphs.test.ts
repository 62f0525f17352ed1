import { Autowired, BeanCurrentlyInCreationError, Lazy } from 'beanbatis';
import fc from 'fast-check';
import { start, tick } from './start';

const SIZE = 7;

const bean = fc.record({
  needs: fc.uniqueArray(fc.nat(SIZE - 1), { maxLength: 2 }),
  isAsync: fc.boolean(),
  isLazy: fc.boolean(),
});

function hasCycle(needs: number[][]): boolean {
  const done = new Set<number>();
  for (let round = 0; round < SIZE; round++) {
    for (const [index, each] of needs.entries()) if (each.every((need) => done.has(need))) done.add(index);
  }
  return done.size < SIZE;
}

test('in any graph, each bean starts once after its needs and stops in reverse, or the circle is reported', async () => {
  const graphs = fc.record({ beans: fc.array(bean, { minLength: SIZE, maxLength: SIZE }), onlyForward: fc.boolean() });
  const property = fc.asyncProperty(graphs, async ({ beans, onlyForward }) => {
    const needs = beans.map((each, index) => each.needs.filter((need) => !onlyForward || need > index));
    const started: number[] = [];
    const stopped: number[] = [];
    const classes = beans.map(
      ({ isAsync }, index) =>
        class {
          constructor() {
            expect(started).toEqual(expect.arrayContaining(needs[index]));
          }
          afterPropertiesSet() {
            return isAsync ? tick().then(() => started.push(index)) : started.push(index);
          }
          [Symbol.asyncDispose]() {
            stopped.push(index);
          }
        },
    );
    for (const [index, type] of classes.entries()) {
      for (const [position, need] of needs[index].entries()) Autowired(classes[need])(type, undefined, position);
      if (beans[index].isLazy) Lazy()(type);
    }
    if (hasCycle(needs)) return expect(start(classes)).rejects.toThrow(BeanCurrentlyInCreationError);

    const context = await start(classes);
    await Promise.all(classes.map((type) => context.getBeanAsync(type)));
    await context.close();
    expect(started.toSorted()).toEqual([...classes.keys()]);
    for (const [index, each] of needs.entries()) {
      for (const need of each) expect(stopped.indexOf(need)).toBeGreaterThan(stopped.indexOf(index));
    }
    expect(stopped).toHaveLength(SIZE);
  });
  await fc.assert(property, { seed: 7, numRuns: 80 });
});
