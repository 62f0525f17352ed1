import { Mapper } from 'beanbatis';
import { inspect } from 'node:util';
import { describeOn } from '../support/databases';
import { useEngine } from './support';

export interface Loose {
  id?: number;
  [name: string]: unknown;
}

@Mapper('m')
abstract class Results {
  abstract s(): Promise<Loose | null>;
}

describeOn(['sqlite'], 'a result without a class', (database) => {
  const engine = useEngine(database);

  test.each([
    ['usual names', ['id', 'name']],
    ['names that every object inherits', ['toString', 'valueOf']],
    ['names that are no identifiers', ['a"b', '7']],
    ['hundreds of names', Array.from({ length: 400 }, (_, index) => `c${index}`)],
  ])('is what a literal would be, with %s', async (_, names) => {
    const results = names.map((name, index) => `<result property='${name}' column="c${index}"/>`).join('');
    const columns = names.map((_, index) => `${index} as c${index}`).join();
    const { template } = engine(`<resultMap id="r" type="Loose">${results}</resultMap>
      <select id="s" resultMap="r">select ${columns}</select>`);
    const result = await template.getMapper(Results).s();
    const expected = Object.fromEntries(names.map((name, index) => [name, index]));
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
    expect(Object.entries(Object.getOwnPropertyDescriptors(result))).toEqual(
      Object.entries(Object.getOwnPropertyDescriptors(expected)),
    );
    expect(inspect(result)).toBe(inspect(expected));
  });
});
