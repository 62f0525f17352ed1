import { DeleteProvider, type ProviderContext, SelectProvider, UpdateProvider } from 'beanbatis';
import { describeOn } from '../support/databases';
import { useEngine } from './support';

const describeCall = ({ mapperType, mapperMethod, databaseId }: ProviderContext, ...args: unknown[]) =>
  `select '${[mapperType.name, mapperMethod, databaseId, ...args].join(' ')}'`;

abstract class Stock {
  @SelectProvider(describeCall, { context: true }) abstract about: (size: number, unit: string) => Promise<string>;
  @SelectProvider((...args) => `select ${args.length}`) abstract counted: (size: number) => Promise<number>;
  @SelectProvider((size: number, unit = 'kg') => `select '${size} ${unit}'`)
  abstract weighed: (size: number) => Promise<string>;
}
abstract class Flour extends Stock {}
abstract class Sugar extends Stock {}

describeOn(['sqlite'], "a provider's context", (database) => {
  const engine = useEngine(database);

  test('names the mapper that was called, its method and the database', async () => {
    const { template } = engine({}, { databaseId: 'lite' });
    expect(await template.getMapper(Flour).about(2, 'kg')).toBe('Flour about lite 2 kg');
    expect(await template.getMapper(Sugar).about(5, 'g')).toBe('Sugar about lite 5 g');
  });

  test('never reaches a provider that has not asked for it', async () => {
    const flour = engine().template.getMapper(Flour);
    expect([await flour.counted(2), await flour.weighed(2)]).toEqual([1, '2 kg']);
  });
});

abstract class Bins {
  @UpdateProvider((field: string) => `update bin set ${field} = ${field} + #{amount} where id > #{above}`)
  abstract raise: (field: 'kilos' | 'sacks', amount: number, above: number) => Promise<number>;

  @DeleteProvider((kilos?: number) =>
    kilos === undefined ? 'delete from bin' : 'delete from bin where kilos = #{kilos}',
  )
  abstract clear: (kilos?: number) => Promise<boolean>;
}

describeOn(['sqlite'], 'providers of writes', (database) => {
  const engine = useEngine(database);

  test('give the SQL of an update and of a delete, with its values bound', async () => {
    await database.query(`create table bin (id int, kilos int, sacks int);
      insert into bin values (1, 0, 0), (2, 0, 0), (3, 1, 0)`);
    const bins = engine().template.getMapper(Bins);
    expect(await bins.raise('kilos', 5, 1)).toBe(2);
    expect([await bins.clear(5), await bins.clear(5)]).toEqual([true, false]);
    expect(await database.query('select id, kilos from bin order by id')).toEqual([
      { id: 1, kilos: 0 },
      { id: 3, kilos: 6 },
    ]);
  });
});
