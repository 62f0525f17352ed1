import { describeOn } from '../support/databases';
import { application, check } from './project';

describeOn(['mysql'], 'check --database', (database) => {
  test('SQL is read as that database reads it', () => {
    const xml = [
      '<select id="minus">select 5--#{n}</select>',
      String.raw`<select id="quoted">select 'a\', #{n}, 'b\'</select>`,
    ];
    const members = ['minus', 'quoted'].map((name) => `abstract ${name}(n: number): Promise<number>;`);
    const found = JSON.stringify(check(application(xml.join('\n'), members.join('\n')), '--database', database.url));
    expect(found).toMatch(/quoted, #\{n\}: It stands inside quotes/);
    expect(found).not.toMatch(/minus/);
  });
});
