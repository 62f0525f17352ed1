import { TransactionTemplate } from 'beanbatis';
import { describeOn } from '../support/databases';
import { startShop, TEAS, teasXml } from './support';

describeOn(['mysql', 'postgresql'], 'reloading', (database) => {
  test('a connection that has prepared a statement runs the new one, also in the middle of a transaction', async () => {
    await database.query("create table tea (id int, name text); insert into tea values (1, 'green'), (2, 'black')");
    const nameWhere = (condition: string) => ({ [TEAS]: teasXml(`select name from tea where ${condition}`) });
    const properties = { 'spring.datasource.url': database.url, 'spring.datasource.pool.max': 1 };
    const { context, teas, save } = await startShop(nameWhere('id = #{id}'), properties);
    const twice = async () => [await teas.name(1, 'black'), await teas.name(1, 'black')];
    await context.getBean(TransactionTemplate).execute(async () => {
      expect(await twice()).toEqual(['green', 'green']);
      await save(nameWhere('name = #{kind}'));
      expect(await twice()).toEqual(['black', 'black']);
      expect(await save(nameWhere('id < 2'))).toContain('The last good version stays in use.');
      expect(await twice()).toEqual(['black', 'black']);
    });
  });
});
