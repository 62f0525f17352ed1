import { useClients, useLog } from '../support/client';
import { describeOn } from '../support/databases';

describeOn(['mysql', 'postgresql'], 'URL parameters that cannot hold as written', (database) => {
  const open = useClients();
  const log = useLog();
  const selectWith = (query: string) => open({ url: `${database.url}?${query}` }).value('select 1');

  test('a timeout beyond the range of a timer is a long one', async () => {
    expect(await selectWith('connectTimeout=99999999999&socketTimeout=99999999999')).toBe(1);
  });

  if (database.name === 'mysql') {
    test('a collation of another character set is warned of', async () => {
      await selectWith('connectionCollation=utf8mb4_bin');
      await selectWith('connectionCollation=gbk_bin');
      expect(log).toEqual([expect.stringMatching(/connectionCollation=gbk_bin .* no effect/)]);
    });

    test('a setting that the server refuses is not blamed on the password', async () => {
      await expect(selectWith('sessionVariables=nonsense=1')).rejects.toThrow(/nonsense.*Check the parameters/s);
    });
  }
});
