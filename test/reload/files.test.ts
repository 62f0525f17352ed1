import { renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SqlSessionTemplate } from 'beanbatis';
import { logged, project, run, warnings } from '../environment/project';
import { CUPS, cupsXml, logAfter, select, SHOP, startShop, TEAS, teasXml, xml } from './support';

const PARTS = 'resources/mapper/Parts.xml';
const partsXml = (id: string, text: string) => xml('shop.Parts', `<sql id="${id}">${text}</sql>`);
const including = (id: string) => `select <include refid="shop.Parts.${id}"/>`;

test('a file takes effect however the editor saves it', async () => {
  const { root, teas, save } = await startShop();
  expect(await teas.name()).toBe('green');
  expect(await save({ [TEAS]: teasXml("select 'black'") })).toBe('info: Reloaded Teas.xml.');
  expect(await teas.name()).toBe('black');

  for (const name of ['white', 'mint']) {
    await logAfter(() => {
      writeFileSync(join(root, `${TEAS}.tmp`), teasXml(`select '${name}'`));
      renameSync(join(root, `${TEAS}.tmp`), join(root, TEAS));
    });
    expect(await teas.name()).toBe(name);
  }

  for (const halfway of ['', undefined]) {
    expect(await save({ [TEAS]: halfway })).toContain('The last good version stays in use.');
    expect(await teas.name()).toBe('mint');
  }
  await save({ [TEAS]: teasXml("select 'oolong'") });
  expect(await teas.name()).toBe('oolong');
});

test('a broken file is reported with its line, and the last good one stays', async () => {
  const { teas, save } = await startShop();
  await save({ [TEAS]: teasXml("select 'black'") });
  for (const [text, problem] of [
    [teasXml('select\n1 <= 2'), /Teas.xml:3 {2}XML takes the <=/],
    [teasXml('select\n\n#{knid}'), /Teas.xml:4 .*Did you mean kind\?/],
    [xml('shop.Teas', select('nme', 'select 1')), /all.ts:2 {2}Teas.name has no statement/],
  ] as const) {
    const said = await save({ [TEAS]: text });
    expect(said).toMatch(/^error: Did not reload Teas.xml. The last good version stays in use.\n/);
    expect(said).toMatch(problem);
    expect(await teas.name()).toBe('black');
  }
  expect(await save({ [TEAS]: teasXml("select 'black'") })).toContain('again the version that is in use');
});

test('a fragment changes the files that include it, and cannot be taken from them', async () => {
  const { teas, cups, save } = await startShop({
    [PARTS]: partsXml('leaf', "'green'"),
    [TEAS]: teasXml(including('leaf')),
  });
  await save({ [PARTS]: partsXml('leaf', "'black'") });
  expect(await teas.name()).toBe('black');

  // The problem is in a file that has not changed, and holds back only its cause.
  const said = await save({ [PARTS]: partsXml('bud', "'white'"), [CUPS]: cupsXml('select 2') });
  expect(said).toMatch(/Reloaded Cups.xml.\nerror: Did not reload Parts.xml.*\nTeas.xml:2 .*shop.Parts.leaf/);
  expect([await teas.name(), await cups.size()]).toEqual(['black', 2]);

  // Neither of the two is valid alone, and a third is broken meanwhile.
  const together = await save({ [TEAS]: teasXml(including('bud')), [CUPS]: cupsXml('select #{a b}') });
  expect(together).toMatch(/Reloaded Parts.xml, Teas.xml.\nerror: Did not reload Cups.xml\./);
  expect([await teas.name(), await cups.size()]).toEqual(['white', 2]);
});

test('files are added, renamed and deleted', async () => {
  const { context, save } = await startShop();
  const pot = () => context.getBean(SqlSessionTemplate).selectOne('shop.Pots.count');
  const pots = (sql: string) => xml('shop.Pots', `<select id="count" resultType="int">${sql}</select>`);
  const [first, second] = ['resources/mapper/new/Pots.xml', 'resources/mapper/Kettles.xml'];

  expect(await save({ [first]: pots('select 3') })).toBe('info: Reloaded new/Pots.xml (added).');
  expect(await pot()).toBe(3);
  expect(await save({ [first]: undefined, [second]: pots('select < 4') })).toMatch(/^error: Did not reload/);
  expect(await pot()).toBe(3);
  await save({ [second]: pots('select 4') });
  expect(await pot()).toBe(4);
  expect(await save({ [second]: undefined })).toBe('info: Reloaded Kettles.xml (deleted).');
  await expect(pot()).rejects.toThrow('There is no statement shop.Pots.count.');
});

test('a file that cannot be read is reported once, and the watch goes on', async () => {
  const { root, teas, save } = await startShop({}, { 'mybatis.mapper-locations': 'mapper/*.xml,optional:Loop.xml' });
  const loop = join(root, 'resources/Loop.xml');
  expect(await logAfter(() => symlinkSync(loop, loop))).toMatch(/^error: .*Loop.xml {2}This file cannot be read/);
  await save({ 'resources/Loop.xml': undefined, [TEAS]: teasXml("select 'black'") });
  expect(await teas.name()).toBe('black');
  expect(logged.filter(({ level }) => level === 'error')).toHaveLength(1);
});

test('the files that mybatis-config.xml names are watched, with its variables', async () => {
  const config = `<configuration>
    <properties><property name="leaf" value="black"/></properties>
    <mappers><mapper resource="mapper/Teas.xml"/><mapper resource="mapper/Cups.xml"/></mappers>
  </configuration>`;
  const { teas, save } = await startShop(
    { 'resources/config.xml': config },
    { 'mybatis.config-location': 'config.xml' },
  );
  await save({ [TEAS]: teasXml("select '${leaf}'") });
  expect(await teas.name()).toBe('black');
});

test("a factory of the application's own is watched too", async () => {
  const { teas, save } = await startShop({
    'src/factory.ts': `import { Bean, Configuration, DataSource, SqlSessionFactoryBean } from 'beanbatis';
      @Configuration() export class Factories {
        @Bean(SqlSessionFactoryBean) own(dataSource: DataSource) {
          return new SqlSessionFactoryBean({ dataSource, mapperLocations: 'mapper/*.xml' });
        }
      }`,
  });
  await save({ [TEAS]: teasXml("select 'black'") });
  expect(await teas.name()).toBe('black');
});

test('a copy that hides the file which people edit is pointed out', async () => {
  await startShop({ 'mapper/Teas.xml': teasXml("select 'copy'") });
  expect(warnings()).toEqual([
    expect.stringMatching(/watches .*mapper\/Teas.xml, .* not .*resources\/mapper\/Teas.xml/),
  ]);
});

test('a fresh copy is only mentioned', async () => {
  await startShop({ 'mapper/Teas.xml': SHOP[TEAS] });
  expect(logged.filter(({ message }) => message.includes('which is in use'))).toMatchObject([{ level: 'info' }]);
});

test('a link to that file hides nothing', async () => {
  const root = project(SHOP);
  symlinkSync(join(root, 'resources/mapper'), join(root, 'mapper'));
  await run(require(join(root, 'src/main.ts')).App);
  expect(warnings()).toEqual([]);
});

test('nothing is reloaded without the key, nor after the context has closed', async () => {
  const [off, closed, open] = [await startShop({}, { 'mybatis.reload': false }), await startShop(), await startShop()];
  const { configuration } = closed.context.getBean(SqlSessionTemplate);
  await closed.context.close();
  for (const { write } of [off, closed]) write({ [TEAS]: teasXml("select 'black'") });
  // Two reloads elsewhere take longer than one would have taken here.
  for (const size of [2, 3]) await open.save({ [CUPS]: cupsXml(`select ${size}`) });
  expect(await off.teas.name()).toBe('green');
  expect(configuration.getMappedStatement('shop.Teas.name').getBoundSql({}).sql).toBe("select 'green'");
});
