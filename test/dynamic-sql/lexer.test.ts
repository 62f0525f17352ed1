import {
  BindingError,
  BuilderError,
  type DataSource,
  IllegalTransactionStateError,
  Mapper,
  type Page,
  PageRequest,
  rawSql,
  SqlSessionFactory,
  SqlSessionTemplate,
} from 'beanbatis';
import fc from 'fast-check';
import { start } from '../environment/project';
import { useClients } from '../support/client';
import { type DatabaseName, describeOn } from '../support/databases';
import { bind, configure, select } from './render';

const RUNS = { seed: 20_310, numRuns: 60 };

type Spelling = (text: string) => string;

const doubled = (quote: string) => (text: string) => quote + text.replaceAll(quote, quote + quote) + quote;
const escaped = (quote: string) => (text: string) => quote + text.replace(/['"\\]/g, '\\$&') + quote;
const oneLine = (text: string) => text.replaceAll('\n', ' ');
const unstarred = (text: string) => text.replaceAll('*', '+');
const block = (text: string) => `/* ${unstarred(text)} #{none.a[0]} */`;

const MYSQL_COMMENTS: Spelling[] = [
  (text) => `/* /* ${unstarred(text)} */`,
  (text) => `# ${oneLine(text)} #{none}\n`,
  (text) => `--\t${oneLine(text)} #{none}\n`,
];
const tight: Spelling = (text) => `--${oneLine(text)}#{none}\n`;
const POSTGRESQL = {
  name: 'postgresql' as const,
  names: [doubled('"')],
  comments: [block, tight, (text: string) => `/* ${block(text)} ' #{none} */`],
  sums: ['(array[0, 7])[#{two}]', '5 # #{two}', '7--#{two}\n'],
};
const POSTGRESQL_STRINGS: Spelling[] = [(text) => `$Tag$${text}$Tag$`, (text) => `E${escaped("'")(text)}`];

function mysql(mode: string, strings: Spelling[], names: Spelling[] = []) {
  return {
    name: 'mysql' as const,
    query: `?sessionVariables=sql_mode='${mode}'`,
    strings,
    names: [doubled('`'), ...names],
    comments: [block, ...MYSQL_COMMENTS],
    sums: ['5--#{two}', '5 /*! + #{two} */'],
  };
}

/** How each server, in each of its modes, spells things. Every one of `sums` makes 7. */
const MODES: {
  name: DatabaseName;
  query: string;
  strings: Spelling[];
  names: Spelling[];
  comments: Spelling[];
  sums: string[];
}[] = [
  mysql('', [escaped("'"), escaped('"')]),
  mysql('NO_BACKSLASH_ESCAPES', [doubled("'"), doubled('"')]),
  mysql('ANSI_QUOTES', [escaped("'")], [doubled('"')]),
  {
    ...POSTGRESQL,
    query: '',
    strings: [doubled("'"), ...POSTGRESQL_STRINGS, (text) => `U&${doubled("'")(text.replaceAll('\\', '\\\\'))}`],
  },
  {
    ...POSTGRESQL,
    query: '?options=-c%20standard_conforming_strings%3Doff',
    strings: [escaped("'"), ...POSTGRESQL_STRINGS],
  },
  {
    name: 'sqlite',
    query: '',
    strings: [doubled("'")],
    names: [doubled('"'), doubled('`'), (text) => `[${text.replaceAll(']', '')}]`],
    comments: [block, tight],
    sums: ['5 + #{two}', '7--#{two}\n'],
  },
];

const PIECES = [...'\'"`\\#?;()[]\n', '--', '-- ', '/*', '*/', '$$', '$q$', '  ', 'e', ' limit 1'];
const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(''));
const spelt = (spellings: Spelling[]) =>
  fc.tuple(awkward, fc.constantFrom(...spellings)).map(([text, spell]) => ({ text, sql: spell(text) }));
const cdata = (sql: string) => `<![CDATA[${sql}]]>`;

function templateFor(elements: string, dataSource: DataSource, shrinkWhitespacesInSql = false) {
  return new SqlSessionTemplate(new SqlSessionFactory(configure(elements, { shrinkWhitespacesInSql }), dataSource));
}

@Mapper('shop')
abstract class Notes {
  abstract find(request: PageRequest): Promise<Page<{ a: string; n: number }>>;
}

for (const mode of MODES) {
  describeOn([mode.name], `the lexer agrees with the server ${mode.query}`, (database) => {
    const url = database.url + mode.query;
    const open = useClients({ url });
    const string = spelt(mode.strings);
    const comment = spelt(mode.comments).map(({ sql }) => sql);
    const name = fc.tuple(awkward, fc.constantFrom(...mode.names)).map(([text, spell]) => spell(`n${text}n`));
    const notes = async () => (await database.query('select text from note order by id')).map(({ text }) => text);
    const connected = async () => {
      const client = open();
      await client.dataSource.checkConnection();
      return client;
    };
    beforeAll(() => database.query(`create table note (id ${database.serial}, text varchar(99), n int)`));
    beforeEach(() => database.query('delete from note'));

    test.each([false, true])('on what is bound and what is kept (shrinking: %p)', async (shrinkWhitespacesInSql) => {
      const client = await connected();
      const parts = [string, name, comment, fc.constantFrom(...mode.sums), string, comment, fc.boolean()] as const;
      const property = fc.asyncProperty(...parts, async (first, alias, note, sum, second, last, isRaw) => {
        const head = `${first.sql} as a, 1 as ${alias}, ${note} ${sum} as b`;
        const sql = `select ${isRaw ? '${head}' : cdata(head)}
          <if test="two">, ${cdata(`${second.sql} as c ${last.trimEnd()}`)}</if>, #{word} as d`;
        const template = templateFor(select(sql), client.dataSource, shrinkWhitespacesInSql);
        const [row] = await template.selectList<Record<string, unknown>>('shop.find', {
          two: 2,
          word: 'w',
          none: 0,
          head: rawSql(head),
        });
        expect([row.a, Number(row.b), row.c, row.d]).toEqual([first.text, 7, second.text, 'w']);
      });
      await fc.assert(property, RUNS);
    });

    test('on a call that comes before the first connection', async () => {
      const sql = `select ${mode.strings[0]("it's \\")} as a <if test="true">, #{word} as b</if>`;
      expect(await open().select(sql, { word: 'w' })).toEqual([{ a: "it's \\", b: 'w' }]);
    });

    test('on the rows of a batch, and their keys', async () => {
      const client = await connected();
      const property = fc.asyncProperty(string, comment, async ({ text, sql }, note) => {
        const insert = cdata(`insert into note ${note} (text, n) values (${sql}, ${note} #{n}) ${note}`);
        const id = client.statement('insert', insert, 'useGeneratedKeys="true" keyProperty="id"');
        const rows = [{ n: 1 }, { n: 2 }];
        const session = client.factory.openSession({ executorType: 'BATCH' });
        for (const row of rows) await session.insert(id, row);
        await session.commit().finally(() => session.close());
        const stored = await database.query('select id, text, n from note order by id desc limit 2');
        expect(stored.reverse()).toEqual(rows.map((row) => ({ ...row, text })));
      });
      await fc.assert(property, { ...RUNS, numRuns: 20 });
    });

    test('on where the statements of a script end', async () => {
      const lines = fc.sample(fc.tuple(string, comment), RUNS);
      const script = lines.map(([{ sql }, note]) => `${note} insert into note (text) values (${sql}) ${note};`);
      const spring = { datasource: { url }, sql: { init: { mode: 'always' } } };
      await start({ 'application.yml': JSON.stringify({ spring }), 'data.sql': script.join('') });
      expect(await notes()).toEqual(lines.map(([{ text }]) => text));
    });

    test('on a commit behind a comment', async () => {
      const client = await connected();
      const property = fc.asyncProperty(comment, async (note) => {
        const committing = client.transaction(() => client.update(cdata(`${note} commit`)));
        await expect(committing).rejects.toThrow(IllegalTransactionStateError);
      });
      await fc.assert(property, { ...RUNS, numRuns: 15 });
    });

    test('on where a page is cut', async () => {
      const client = await connected();
      await database.query('insert into note (n) values (1), (2), (3)');
      const property = fc.asyncProperty(string, comment, fc.constantFrom('', ';'), async ({ text, sql }, note, end) => {
        const body = cdata(`select ${sql} as a, n from note ${note} order by n${end} ${note.trimEnd()}`);
        const mapper = templateFor(select(body), client.dataSource).getMapper(Notes);
        const { content, totalElements } = await mapper.find(PageRequest.of(1, 1));
        expect([content, totalElements]).toEqual([[{ a: text, n: 2 }], 3]);
      });
      await fc.assert(property, { ...RUNS, numRuns: 20 });
    });
  });
}

describeOn(['mysql'], "MySQL's own syntax", (database) => {
  const open = useClients({ url: database.url });

  test('a negative ${} after two minus signs starts no comment', async () => {
    expect(await open().value('select 5--${n} + #{m}', { n: -1, m: 10 })).toBe(14);
  });

  test('a #{} that only this database sees in quotes is refused at the call', async () => {
    const client = open();
    const id = client.statement('select', String.raw`select 'a\', #{n}, 'b\'`);
    await client.dataSource.checkConnection();
    await expect(client.template.selectList(id, 1)).rejects.toThrow('inside quotes');
  });

  test('the guard of ${} trusts no setting of the session', async () => {
    const client = open({ url: `${database.url}?sessionVariables=sql_mode='NO_BACKSLASH_ESCAPES'` });
    await client.dataSource.checkConnection();
    await expect(client.select('select "a\\", ${name}', '"b"')).rejects.toThrow(BindingError);
  });

  test('a script may change the mode as it goes', async () => {
    const script = String.raw`create table path (text text); set sql_mode = 'NO_BACKSLASH_ESCAPES';
      insert into path values ('c:\'); set sql_mode = ''; insert into path values ('it\'s;')`;
    const spring = { datasource: { url: database.url }, sql: { init: { mode: 'always' } } };
    await start({ 'application.yml': JSON.stringify({ spring }), 'data.sql': script });
    expect(await database.query('select text from path')).toEqual([{ text: 'c:\\' }, { text: "it's;" }]);
  });
});

describeOn(['postgresql'], 'a dollar-quoted body', (database) => {
  const open = useClients({ url: database.url });

  test('elements build it as they build any SQL', async () => {
    await database.query('create table bin (n int); insert into bin values (1), (2)');
    await open().update(
      `do $$ begin update bin <set>
      <if test="true">n = n + \${step},
      </if>
    </set><where> <if test="false">n = 1</if> </where>;<if test="true">-- done</if>end $$`,
      10,
    );
    expect(await database.query('select n from bin order by n')).toEqual([{ n: 11 }, { n: 12 }]);
  });
});

describe('before the database is known', () => {
  test.each(['--#{a,jdbcType=GONE}', '# #{a,mode=OUT}', "[it's] #{a} [it's]", '/* /* */ #{} */'])(
    '%j is taken, since some database takes it',
    (body) => expect(() => bind(`select ${body}`, 1)).not.toThrow(),
  );

  test('what no database takes is refused', () => {
    expect(() => bind("select a[1] --x\n, '#{a}'")).toThrow(BuilderError);
  });

  test("PostgreSQL's operators are not taken for comments", () => {
    expect(bind("a #> '{b}' = #{a} and c # #{a} = 0", 1).values).toEqual([1, 1]);
  });
});
