import { describeOn } from '../support/databases';
import { application, check } from './project';

describeOn(['mysql'], 'check --database, of statements that are sent as text', (database) => {
  beforeAll(() => database.query('create table city (id int, name varchar(20)); insert into city values (1, "Oslo")'));

  function checkStatements(element: string, result: string, texts: string[]) {
    const statements = texts.map((sql, index) => `<${element} id="s${index}">${sql}</${element}>`);
    const members = texts.map(
      (_, index) => `abstract s${index}(text: string, n: number, any: unknown): Promise<${result}>;`,
    );
    const types = 'export interface City { name: string }';
    const url = `${database.url}?sessionVariables=sql_mode=ONLY_FULL_GROUP_BY`;
    return check(application(statements.join('\n'), members.join('\n'), types), '--database', url);
  }

  test('sound ones pass, and nothing runs', async () => {
    const selects = [
      'select name from city where name like "%"#{text}"%" limit #{n}',
      'select name from city where name like "%"#{any}"%" limit #{any}, #{any}',
      'select left(name, #{n}) as name from city group by left(name, #{n})',
      'select group_concat(name separator #{any}) as name from city where date #{text} > now()',
      'select cast(name as char(#{n})) as name from city',
    ];
    expect(checkStatements('select', 'City[]', selects)).toEqual([]);
    expect(checkStatements('delete', 'number', ['delete from city where name not like "%"#{text}'])).toEqual([]);
    expect(await database.query('select id from city')).toEqual([{ id: 1 }]);
  });

  test('mistakes in them are found, in their columns too', () => {
    const found = checkStatements('select', 'City[]', [
      'select name from city where nmae like "%"#{text}"%"',
      'select name from city where name like "%"#{text}"%" oder by id',
      'select name as nam from city where name like "%"#{text}"%"',
    ]);
    expect(JSON.stringify(found)).toMatch(/nmae.*oder by id.*\bnam\b/);
  });
});
