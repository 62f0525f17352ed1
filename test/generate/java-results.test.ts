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
});
