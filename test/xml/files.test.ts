import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BeanbatisError, BuilderError, MybatisConfiguration } from 'beanbatis';
import fc from 'fast-check';
import iconv from 'iconv-lite';

function load(source: string | Uint8Array): MybatisConfiguration {
  const configuration = new MybatisConfiguration();
  configuration.addMapperXml(source, 'Tea.xml');
  configuration.validate();
  return configuration;
}

const sqlOf = (source: string | Uint8Array) => load(source).getMappedStatement('tea.find').getBoundSql(null).sql;
const mapper = (sql: string, more = '') =>
  `<mapper namespace="tea">\n<select id="find" resultType="map">${sql}</select>${more}\n</mapper>`;
const declared = (encoding: string, sql: string) => `<?xml version="1.0" encoding="${encoding}"?>\n${mapper(sql)}`;

describe('a file as people save it', () => {
  const sql = "select '绿茶'\nfrom tea";
  const utf8 = declared('UTF-8', sql);

  test.each<[string, string | Uint8Array]>([
    ['no declaration and no DOCTYPE', Buffer.from(mapper(sql))],
    ['a byte-order mark', Buffer.from(`\uFEFF${utf8}`)],
    ['a byte-order mark in a string', `\uFEFF${utf8}`],
    ['CRLF', Buffer.from(utf8.replaceAll('\n', '\r\n'))],
    ['CRLF in a string', utf8.replaceAll('\n', '\r\n')],
    ['UTF-16LE', iconv.encode(declared('UTF-16', sql), 'utf-16le', { addBOM: true })],
    ['UTF-16BE that still declares UTF-8', iconv.encode(utf8, 'utf-16be', { addBOM: true })],
    ['GBK', iconv.encode(declared('GBK', sql), 'gbk')],
    ['a blank line before a GBK declaration', iconv.encode(`\r\n ${declared('gb2312', sql)}`, 'gbk')],
    [
      'a schema in place of a DOCTYPE',
      mapper(sql).replace('<mapper', '<mapper xmlns="urn:m" xsi:schemaLocation="a b"'),
    ],
  ])('%s reads the same', (_, source) => {
    expect(sqlOf(source)).toBe(sql);
  });

  test('ISO-8859-1 reads as declared', () => {
    expect(sqlOf(Buffer.from(declared('ISO-8859-1', "'thé'"), 'latin1'))).toBe("'thé'");
  });

  test('bytes that do not decode are an error on their line', () => {
    expect(() => load(iconv.encode(utf8, 'gbk'))).toThrow(BuilderError);
    expect(() => load(iconv.encode(utf8, 'gbk'))).toThrow('Tea.xml:3  This line is not valid UTF-8.');
    expect(() => load(Buffer.from(declared('tea-7', '1')))).toThrow('The encoding tea-7 is unknown');
  });
});

test('neither a DTD nor an entity is read', () => {
  const folder = mkdtempSync(join(tmpdir(), 'beanbatis-'));
  try {
    writeFileSync(join(folder, 'tea.dtd'), '<!ENTITY leaf "1">');
    const url = pathToFileURL(join(folder, 'tea.dtd')).href;
    expect(sqlOf(`<!DOCTYPE mapper SYSTEM "${url}">${mapper('1')}`)).toBe('1');
    for (const doctype of [`SYSTEM "${url}"`, `[<!ENTITY leaf SYSTEM "${url}">]`, '[<!ENTITY leaf "1">]']) {
      expect(() => load(`<!DOCTYPE mapper ${doctype}>${mapper('&leaf;')}`)).toThrow(
        'Tea.xml:2  The entity &leaf; is unknown',
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
});

describe('mistakes', () => {
  test.each([
    ['<if test="a">\n', ':3  The <if> of line 2 is not closed'],
    ['\n<![CDATA[ a\n', ':3  This CDATA section is not closed'],
    ['\n<!-- a\n', ':3  This comment is not closed'],
    ['<!-- a -- b -->', ':2  An XML comment cannot have --'],
    ['<!--\n\n--> #{}', ':4  tea.find, #{}'],
    ['<if\ntets="a"/>', ':2  <if> has no attribute tets. Did you mean test?'],
    ['<constructor/>', ':2  <select> cannot have <constructor> inside it'],
    ['<if test="a" __proto__="b"/>', ':2  <if> has no attribute __proto__'],
    ['<choose>\nstray</choose>', ':3  <choose> cannot have text'],
  ])('%j is explained', (sql, message) => {
    expect(() => load(mapper(sql))).toThrow(`Tea.xml${message}`);
  });

  test('all the structural ones of a file come together', () => {
    const lines = [
      '<selct id="a"/>',
      '<update id="b" timeout="1s"/>',
      '<resultMap id="c" type="map"><result property="d"/></resultMap>',
      '<resultMap id="e" type="map"><association property="f" column="f" select="g" resultMap="c"/></resultMap>',
      '<insert id="h"><selectKey order="FIRST"/></insert>',
      '<delete id="i.j"/>',
    ];
    const problems = [
      'Did you mean select?',
      'timeout="1s". It must be a whole number.',
      '<result> needs the attribute column.',
      'select or resultMap, not both',
      'one of BEFORE, AFTER',
      'i.j has a dot',
    ].map((message, index) => ({ file: 'Tea.xml', line: index + 3, message: expect.stringContaining(message) }));
    expect(() => load(mapper('1', `\n${lines.join('\n')}`))).toThrow(expect.objectContaining({ problems }));
  });

  test('what JDBC and code generators write is no mistake', () => {
    const attributes = 'fetchSize="-2147483648" resultSetType="FORWARD_ONLY" lang="xml" parameterType=""';
    expect(sqlOf(mapper('1').replace('id="find"', `id="tea.find" ${attributes}`))).toBe('1');
  });
});

describe('limits', () => {
  const chain = (body: (next: string) => string) =>
    Array.from({ length: 40 }, (_, n) => `<sql id="s${n}">${body(`s${n + 1}`)}</sql>`).join('') +
    '<sql id="s40">x</sql>';
  const first = '<include refid="s0"><property name="p" value="x"/></include>';

  test.each([
    ['16 MB', mapper(' '.repeat(2 ** 24))],
    ['1000 problems', mapper('#{}\n'.repeat(200_000))],
    ['1000 problems', mapper('<x/>\n'.repeat(5000))],
    ['limit of 100', mapper('<where>'.repeat(5000) + '</where>'.repeat(5000))],
    [
      '100 levels',
      mapper(
        first,
        chain((next) => `<trim><trim><include refid="${next}"/></trim></trim>`),
      ),
    ],
    [
      '50000 elements',
      mapper(
        first,
        chain((next) => `<include refid="${next}"/>`.repeat(2)),
      ),
    ],
    [
      '4000000 characters',
      mapper(
        first,
        chain((next) => `<include refid="${next}"><property name="p" value="\${p}\${p}"/></include>`),
      ),
    ],
    ['includes itself: tea.s0 → tea.s0', mapper(first, '<sql id="s0"><include refid="s0"/></sql>')],
  ])('%s', (limit, source) => {
    expect(() => load(source)).toThrow(limit);
  });
});

test('any damage to a file gives a result or a BeanbatisError that names the file', () => {
  const sound = Buffer.from(
    declared('UTF-8', '<include refid="s"/><where><if test="a != null">#{a:CHAR}<![CDATA[<]]></if></where>').replace(
      '</mapper>',
      '<cache size="9"/><sql id="s">${x}</sql><resultMap id="r" type="map"><id column="a" property="a"/></resultMap></mapper>',
    ),
  );
  const splice = fc.tuple(
    fc.nat(sound.length),
    fc.nat(12),
    fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.string({ maxLength: 3 })),
  );
  fc.assert(
    fc.property(splice, ([at, removed, inserted]) => {
      try {
        load(Buffer.concat([sound.subarray(0, at), Buffer.from(inserted), sound.subarray(at + removed)]));
      } catch (error) {
        expect(error).toBeInstanceOf(BeanbatisError);
        expect((error as Error).message).toContain('Tea.xml');
      }
    }),
    { seed: 4711, numRuns: 2000 },
  );
});
