import Sqlite from 'better-sqlite3';
import { join } from 'node:path';
import { createProject } from '../boot/project';
import { generate, xml } from './project';

const TYPES = {
  people: 'Person',
  order_children: 'OrderChild',
  movies: 'Movie',
  sys_menus: 'SysMenu',
  product_skus: 'ProductSku',
  campuses: 'Campus',
  categories: 'Category',
  addresses: 'Address',
  order_status: 'OrderStatus',
  valves: 'Valve',
  goods: 'Goods',
  news: 'News',
  dict_data: 'DictData',
  tax_basis: 'TaxBasis',
};

test("a table's row type is named in the singular", () => {
  const file = join(createProject({}), 'shop.db');
  const database = new Sqlite(file);
  for (const table of Object.keys(TYPES)) database.exec(`create table ${table} (id integer primary key)`);
  database.close();
  const { code } = generate({}, '--tables', Object.keys(TYPES).join(), '--database', `sqlite:${file}`);
  expect(code.match(/(?<=export interface )\w+/g).sort()).toEqual(Object.values(TYPES).sort());
});

test('a list is named after its items, in the plural', () => {
  const lists = {
    person: 'people',
    orderChild: 'orderChildren',
    category: 'categories',
    status: 'statuses',
    schema: 'schemas',
    index: 'indexes',
    id: 'ids',
    userID: 'userIDs',
  };
  const deletes = Object.keys(lists).map(
    (item) =>
      `<delete id="${item}">delete from t where a in (<foreach collection="list" item="${item}">#{${item}}</foreach>)</delete>`,
  );
  const { code } = generate({ 'mapper/A.xml': xml('A', deletes.join('\n')) });
  for (const [item, list] of Object.entries(lists)) expect(code).toContain(`abstract ${item}(${list}: `);
});
