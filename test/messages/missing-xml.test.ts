import { join } from 'node:path';
import { SqlSessionTemplate } from 'beanbatis';
import { ACCOUNT_MAPPER, ACCOUNT_XML, ACCOUNTS, MAIN } from '../autoconfig/accounts';
import { changeDirectory, failureOf, project, run } from '../environment/project';

/** The application runs from dist/, and its XML is wherever `files` puts it. */
async function startBuilt(files: object, properties = {}) {
  const root = project({
    'resources/application.yml': ACCOUNTS['resources/application.yml'].replace('always', 'never'),
    'dist/main.ts': MAIN,
    'dist/mappers/account-mapper.ts': ACCOUNT_MAPPER,
    ...files,
  });
  changeDirectory(root);
  return run(require(join(root, 'dist/main.ts')).App, { properties });
}

const messageOf = async (files: object, properties = {}) => (await failureOf(startBuilt(files, properties))).message;

const DECORATED = {
  'dist/mappers/account-mapper.ts': `import { Select } from 'beanbatis';
    ${ACCOUNT_MAPPER.replace(/}$/, "@Select('select 1') abstract one: () => Promise<number> }")}`,
};
const IN_SOURCES = { 'src/mapper/AccountMapper.xml': ACCOUNT_XML };
const NOT_COPIED =
  'src/mapper/AccountMapper.xml exists, but not beside the build: a compiler copies no .xml files. ' +
  'Keep such files under resources, or have your build copy them to dist.';

test('where no XML is deployed, the message says where it was looked for', async () => {
  const message = await messageOf({});
  const root = process.cwd();
  expect(message).toContain('AccountMapper.insert has no statement.');
  expect(message).toContain(
    `Mapper XML is read from classpath:mapper/**/*.xml. Looked in: ${root}/dist, ${root}, ${root}/resources. No file is there.`,
  );
  expect(message.match(/Looked in/g)).toHaveLength(1);
});

test.each([
  ['the default location', {}, {}],
  ['a location that is set', {}, { 'mybatis.mapper-locations': 'classpath*:mapper/*.xml' }],
  ['other files that were deployed', { 'dist/mapper/Other.xml': '<mapper namespace="other"/>' }, {}],
  ['a mapper that also has decorators', DECORATED, {}],
  [
    'mybatis-config.xml',
    {
      'resources/config.xml':
        '<configuration><mappers><mapper resource="mapper/AccountMapper.xml"/></mappers></configuration>',
    },
    { 'mybatis.config-location': 'config.xml' },
  ],
])('a file that the build did not copy is named, with %s', async (_, files, properties) => {
  expect(await messageOf({ ...IN_SOURCES, ...files }, properties)).toContain(NOT_COPIED);
});

test('a file that no location matches is named', async () => {
  expect(await messageOf({ 'src/mappers/account-mapper.xml': ACCOUNT_XML })).toContain(
    'src/mappers/account-mapper.xml has that namespace, but no location of mapper XML matches it.',
  );
});

test('so is the file of a statement that is called by its id', async () => {
  const context = await startBuilt({ ...IN_SOURCES, 'dist/main.ts': MAIN.replace("@MapperScan('./mappers')", '') });
  await expect(context.getBean(SqlSessionTemplate).selectList('com.bank.AccountMapper.all')).rejects.toThrow(
    NOT_COPIED,
  );
});

test.each([
  ['a fragment', '<select id="a" resultType="int"><include refid="common.x"/></select>'],
  ['a result map', '<select id="a" resultMap="common.x">select 1</select>'],
  [
    'a nested select',
    '<resultMap id="a" type="map"><association property="b" column="b" select="common.x"/></resultMap><select id="a" resultMap="a">select 1</select>',
  ],
])('%s in a file that was not deployed, or cannot be read, is traced to that file', async (_, body) => {
  const files = {
    'resources/mapper/AccountMapper.xml': ACCOUNT_XML,
    'resources/mapper/User.xml': `<mapper namespace="user">${body}</mapper>`,
  };
  expect(await messageOf({ ...files, 'src/mapper/Common.xml': '<mapper namespace="common"/>' })).toMatch(
    /There is no .* common.x\..* src.mapper.Common.xml exists, but not beside the build/,
  );
  expect(await messageOf({ ...files, 'resources/mapper/Common.xml': '<mapper namespace="common">' })).toMatch(
    /There is no .* common.x\..* It may be in \S*Common.xml, which could not be read/,
  );
});

test('a file that cannot be read is the only problem of a mapper that also has decorators', async () => {
  const broken = { 'resources/mapper/A.xml': ACCOUNT_XML.replace('</select>', ' and 1 < 2</select>') };
  expect(await messageOf({ ...DECORATED, ...broken })).toMatch(/^\S*A.xml:\d+ {2}XML takes the <[^\n]*$/);
});

test('a loaded file with the statement, but another namespace, is named', async () => {
  const misnamed = { 'resources/mapper/A.xml': ACCOUNT_XML.replace('AccountMapper', 'Ledger') };
  expect(await messageOf({ ...DECORATED, ...misnamed })).toMatch(
    /A.xml has a statement \w+, but its namespace, com.bank.Ledger, is that of no mapper/,
  );
});

test('where application.yml is missing too, the message names the deployment', async () => {
  expect(await messageOf({ 'resources/application.yml': undefined })).toContain('see that resources/ is deployed');
});

test('a statement that a loaded file lacks is not blamed on the deployment', async () => {
  const message = await messageOf({ 'resources/mapper/A.xml': ACCOUNT_XML.replace('"ids"', '"idz"') });
  expect(message).toMatch(/AccountMapper.ids has no statement.*Did you mean idz\?$/);
});
