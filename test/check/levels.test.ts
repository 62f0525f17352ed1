import { join } from 'node:path';
import { BuilderError, MybatisConfiguration } from 'beanbatis';
import { createProject } from '../boot/project';
import { loggedBy } from '../engine/support';
import { beanbatis } from '../manifest/command';
import { application, check, finding, xml } from './project';

const sorted = (id: string) => `<select id="${id}">select id from orders order by \${sort}</select>`;
const sorters = (...ids: string[]) => ids.map((id) => `abstract ${id}(sort: string): Promise<number[]>;`).join('\n');
const outline = (found: ReturnType<typeof check>) =>
  found.map(({ severity, rule, message }) => `${severity} ${rule} ${message.split(' ')[0]}`);

describe('check', () => {
  test('findings with one cause are printed once, with their count and places, and JSON lists each', () => {
    const other = '<select id="c">select id from ${sort.trim()}_orders</select>';
    const folder = createProject({
      ...application(
        [sorted('a'), sorted('b'), other.replace('sort.trim()', 'year')].join('\n'),
        `${sorters('a', 'b')} abstract c(year: string): Promise<number[]>;`,
      ),
      'src/mappers/user-mapper.ts': `export abstract class UserMapper { ${sorters('d')} }`,
      'resources/mapper/UserMapper.xml': xml('UserMapper', sorted('d')),
    });
    expect(beanbatis(folder, 'check').stdout.split('\n')).toEqual([
      expect.stringMatching(/xml:2 {2}warning {2}OrderMapper\.a .*\$\{sort\}.* \[text-substitution\]$/),
      '  Found 3 times:',
      `    ${join('resources/mapper/OrderMapper.xml')}:2, 3`,
      `    ${join('resources/mapper/UserMapper.xml')}:2`,
      expect.stringMatching(/xml:4 {2}warning {2}OrderMapper\.c .*\$\{year\}/),
      '',
      'Checked 2 mappers and 4 statements: 0 errors, 4 warnings.',
      '',
    ]);
    expect(JSON.parse(beanbatis(folder, 'check', '--json').stdout).findings).toHaveLength(4);
  });

  test('the configuration turns rules off, up and down, and a comment overrides it for one statement', () => {
    const statements = `${sorted('a')}
      <!-- beanbatis-check text-substitution: off; the caller is ours -->
      ${sorted('b')}${sorted('c')}
      <select id="d">select id from orders <!-- beanbatis-check text-substitution: warn --> order by \${sort}</select>
      ${sorted('e')} <!-- beanbatis-check text-substitution: off -->
      ${sorted('f')}
      ${sorted('g')}
      <select id="unused">select 1</select>
      <select id="typo">select #{frist}</select>`;
    const members = `${sorters('a', 'b', 'c', 'd', 'e', 'f')}
      // beanbatis-check text-substitution: off
      ${sorters('g')}
      /**
       * Sorts.
       * beanbatis-check text-substitution: warn
       */
      @Select('select id from orders order by \${sort}')
      abstract h: (sort: string) => Promise<number[]>;
      // beanbatis-check unchecked: off
      @SelectProvider(() => 'select 1')
      abstract i: () => Promise<number>;
      abstract typo(first: number, second: number): Promise<number>;`;
    const found = check({
      ...application(statements, members, "import { Select, SelectProvider } from 'beanbatis';"),
      'resources/application.yml':
        'mybatis.configuration.rules: { text-substitution: error, unusedStatement: off, unknown-name: warn }',
    });
    expect(outline(found)).toEqual([
      'error text-substitution OrderMapper.a',
      'error text-substitution OrderMapper.c',
      'warning text-substitution OrderMapper.d',
      'error text-substitution OrderMapper.f',
      'warning unknown-name OrderMapper.typo',
      'warning text-substitution OrderMapper.h',
    ]);
  });

  test('what a statement turns off in a shared fragment or result map is still found for the others', () => {
    const statements = `<sql id="shared">order by \${sort}</sql>
      <!-- beanbatis-check text-substitution: off -->
      <sql id="quiet">
        order by \${sort}
      </sql>
      <resultMap id="own"><collection property="lines"><id property="id" column="id"/></collection></resultMap>
      <resultMap id="both"><collection property="lines"><id property="id" column="id"/></collection></resultMap>
      <!-- beanbatis-check text-substitution: off, missing-id: off -->
      <select id="a" resultMap="both">select 1 <include refid="shared"/></select>
      <select id="b" resultMap="both">select 1 <include refid="shared"/></select>
      <!-- beanbatis-check missing-id: off -->
      <select id="c" resultMap="own">select 1 <include refid="quiet"/></select>`;
    const members = sorters('a', 'b', 'c').replaceAll('number[]', '{ lines: { id: number }[] }[]');
    expect(check(application(statements, members))).toEqual([
      finding('text-substitution', '"shared"', 'OrderMapper.b'),
      finding('missing-id', '"both"', 'both'),
    ]);
  });

  test('a comment above the mapper, in XML or in TypeScript, is for all its statements', () => {
    const found = check({
      ...application(sorted('a'), sorters('a'), '// beanbatis-check text-substitution: off\n// Orders.'),
      'src/mappers/user-mapper.ts': `export abstract class UserMapper { ${sorters('d')} }`,
      'resources/mapper/UserMapper.xml': `<!-- beanbatis-check text-substitution: error -->${xml('UserMapper', sorted('d'))}`,
    });
    expect(outline(found)).toEqual(['error text-substitution UserMapper.d']);
  });

  test('a comment that is wrong or has no effect is reported', () => {
    const statements = `<!-- beanbatis-check text-substitutoin: off -->
      <select id="a">select 1</select>
      <!-- beanbatis-check missing-id -->
      <select id="b">select 1</select>
      <!-- beanbatis-check bad-sql: off -->`;
    const members = `/** beanbatis-check missing-id: loud */
      ${sorters('a')}
      // beanbatis-check lone-value: off
      ${sorters('b')}`;
    expect(check(application(statements, members, '// beanbatis-check bad-sql: warn\ninterface Other {}'))).toEqual([
      finding('start-up', 'substitutoin', 'Did you mean text-substitution?'),
      finding('start-up', 'missing-id', 'must name rules and their levels'),
      finding('configuration', 'bad-sql: off', 'no effect'),
      finding('configuration', 'bad-sql: warn', 'no effect'),
      finding('start-up', 'loud', 'must be off, warn or error'),
      finding('configuration', 'lone-value', 'Write it as /** … */'),
    ]);
  });

  test('an unknown rule in the configuration is an error at its line', () => {
    const config = 'mybatis.configuration.rules:\n  missing-ids: off';
    expect(check({ ...application('', ''), 'resources/application.yml': config })).toEqual([
      finding('start-up', 'missing-ids', 'Did you mean missing-id?'),
    ]);
  });

  test('mybatis-config.xml sets levels too', () => {
    const found = check({
      ...application(sorted('a'), sorters('a')),
      'resources/application.yml': 'mybatis: { config-location: config.xml, mapper-locations: mapper/*.xml }',
      'resources/config.xml':
        '<configuration><settings><setting name="rules.text-substitution" value="error"/></settings></configuration>',
    });
    expect(outline(found)).toEqual(['error text-substitution OrderMapper.a']);
  });
});

abstract class Tickets {
  abstract plain(first: number, second: number): Promise<number>;
  abstract inXml(first: number, second: number): Promise<number>;
  /** beanbatis-check unknown-name: off */
  abstract inClass(first: number, second: number): Promise<number>;
}

describe('start-up', () => {
  async function validate(options: object) {
    const configuration = new MybatisConfiguration(options);
    const statements = `<select id="plain">select #{frist}</select>
      <!-- beanbatis-check unknown-name: warn -->
      <select id="inXml">select #{frist}</select>
      <select id="inClass">select #{frist}</select>`;
    configuration.addMapperXml(xml('Tickets', statements), 'Tickets.xml');
    configuration.addMapper(Tickets);
    const logged = await loggedBy(async () => configuration.validate()).catch((error: BuilderError) => error);
    const names = (list: readonly { message: string }[]) =>
      list.map(({ message }) => /Tickets\.(\w+) uses/.exec(message)?.[1]);
    return logged instanceof BuilderError ? { thrown: names(logged.problems) } : { logged: names(logged) };
  }

  test.each([
    [{}, { logged: ['plain', 'inXml'] }],
    [{ strict: true }, { thrown: ['plain'] }],
    [{ rules: { 'unknown-name': 'error' } }, { thrown: ['plain'] }],
    [{ strict: true, rules: { 'unknown-name': 'off' } }, { logged: ['inXml'] }],
    [{ strict: true, rules: { 'unknown-name': 'warn' } }, { logged: ['plain', 'inXml'] }],
  ])('obeys the comments and %j', async (options, outcome) => {
    expect(await validate(options)).toEqual(outcome);
  });

  test('refuses an unknown rule, and a level for what cannot run', () => {
    expect(() => new MybatisConfiguration({ rules: { 'lone-valeu': 'off' } })).toThrow('Did you mean lone-value?');
    expect(() => new MybatisConfiguration({ rules: { 'start-up': 'off' } })).toThrow('has no level to set');
    const configuration = new MybatisConfiguration();
    configuration.addMapperXml(xml('a', '<!-- beanbatis-check lone-valeu: off --><sql id="b"/>'), 'a.xml');
    expect(() => configuration.validate()).toThrow(/a\.xml:2 .*Did you mean lone-value\?/);
  });
});
