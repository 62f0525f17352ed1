import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beanbatis } from '../manifest/command';
import { describeOn } from '../support/databases';
import { checkCompileAndRun, generate, xml } from './project';

const FILES = {
  'mapper/Pets.xml': xml(
    'a.Pets',
    `<select id="row" resultType="map">select 1 id</select>
    <select id="foreign" resultType="other.Pet">select 2 id</select>
    <select id="value" resultType="object">select 3 id</select>`,
  ),
  'java/a/Pets.java': `package a; import java.util.*; import org.apache.ibatis.annotations.*;
    public interface Pets {
      Object row();
      other.Pet foreign();
      Object value();
      @Select("select 4 id") Object first();
      @Select("select 5 id") List<Object> firsts();
      @Select("select 6 id") other.Pet filled();
      @Select("select 7 union all select 7") SortedSet<Integer> sorted();
      @Select("select 8 id") Set<Map<String, Object>> rows();
      @Flush void flush();
      @Select("select 9") int garbled(int a, ;
      @Select("select 10") int swallowed();
    }`,
};

describeOn(['sqlite'], 'results that Java says little of', (database) => {
  test('each is declared as what it is at run time, and a garbled method is left out', () => {
    const { folder, code, stdout } = generate(FILES, '--java', 'java');
    expect(code).toContain('flush: () => Promise<void>;');
    expect(code).not.toContain('garbled');
    expect(stdout).toContain('Pets.garbled: its declaration has a syntax error');
    expect(stdout.match(/Pets\.\w+: (its|a) Set \w+/g)).toEqual(['Pets.sorted: its Set is', 'Pets.rows: a Set keeps']);
    const body = `const pets = context.getBean(Pets);
      return [await pets.row(), (await pets.foreign())?.id, await pets.value(), await pets.first(), await pets.firsts(),
        (await pets.filled())?.id, (await pets.sorted()).size];`;
    const results = checkCompileAndRun(folder, database.url, "import { Pets } from './mappers/pets';", body);
    expect(results).toEqual([{ id: 1 }, 2, 3, 4, [5], 6, 1]);
  }, 120_000);

  test('the values of a nullable column have null, without which check warns', async () => {
    await database.query('create table pet (name text, kind text not null)');
    const select = (id: string, column: string) =>
      `<select id="${id}" resultType="string">select ${column} from pet</select>`;
    const files = {
      'mapper/Pets.xml': xml('a.Pets', select('list', 'name') + select('names', 'name') + select('kinds', 'kind')),
      'java/a/Pets.java': `package a; import java.util.*;
        public interface Pets { List<String> list(); Set<String> names(); Set<String> kinds(); }`,
      'src/main.ts': `import { BootApplication, MapperScan } from 'beanbatis';
        @BootApplication() @MapperScan('./mappers') export class App {}`,
    };
    const { folder, code, stdout } = generate(files, '--java', 'java', '--database', database.url);
    expect(stdout).not.toContain('a Set keeps');
    expect(code.match(/Promise<.*>/g)).toEqual([
      'Promise<(string | null)[]>',
      'Promise<Set<string | null>>',
      'Promise<Set<string>>',
    ]);

    writeFileSync(join(folder, 'src/mappers/pets.ts'), code.replace('Set<string | null>', 'Set<string>'));
    const { findings } = JSON.parse(beanbatis(folder, 'check', '--database', database.url, '--json').stdout);
    expect(findings).toMatchObject([{ rule: 'nullable-column', message: expect.stringContaining('Pets.names') }]);

    // A release that knows only format 1 would give a list.
    expect(beanbatis(folder, 'manifest').status).toBe(0);
    expect(readFileSync(join(folder, 'src/beanbatis.manifest.ts'), 'utf8')).toContain('format: 2');
  }, 60_000);
});
