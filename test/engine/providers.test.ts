import { type ProviderContext, SelectProvider } from 'beanbatis';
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
