import { useClients } from '../support/client';
import { describeOn } from '../support/databases';

describeOn(['postgresql'], "a value whose spelling depends on its column's type", (database) => {
  const open = useClients({ url: database.url });
  const INSERT = 'insert into box values (#{value})';
  const stored = async () => (await database.query('select value::text from box')).map(({ value }) => value);
  const makeBox = (type: string) => database.query(`drop table if exists box; create table box (value ${type})`);

  test.each([
    ['jsonb', ['true', 'false']],
    ['json', ['true', 'false']],
    ['smallint', ['1', '0']],
  ])('a boolean suits %s', async (type, expected) => {
    await makeBox(type);
    const client = open();
    for (const value of [true, false]) await client.insert(INSERT, { value });
    expect(await stored()).toEqual(expected);
    if (type !== 'json') expect(await client.value('select count(*) from box where value = #{x}', { x: true })).toBe(1);
  });

  test.each([
    ['int[]', 'jsonb', [], '[]'],
    ['int[]', 'jsonb', [1], '[1]'],
    ['jsonb', 'int[]', [], '{}'],
  ])('after %s has become %s, %j is never written wrongly, and fails just once', async (from, to, value, expected) => {
    await makeBox(from);
    const client = open();
    await client.insert(INSERT, { value });
    await makeBox(to);
    await expect(client.insert(INSERT, { value })).rejects.toThrow();
    await client.insert(INSERT, { value });
    expect(await stored()).toEqual([expected]);
  });
});
