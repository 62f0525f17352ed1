import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { DuplicateKeyError } from 'beanbatis';
import { createProject, repository } from '../boot/project';
import { start } from '../environment/project';
import { filesOf, readPage } from '../support/manual-blocks';

test('the code of the cookbook and of the page for newcomers compiles', () => {
  const compilerOptions = {
    target: 'es2022',
    module: 'nodenext',
    types: ['node'],
    typeRoots: [join(repository, 'node_modules/@types')],
    strict: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    skipLibCheck: true,
    noEmit: true,
  };
  const project = createProject({
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    ...filesOf('docs/cookbook.md'),
    ...filesOf('docs/from-typescript.md'),
  });
  const tsc = require.resolve('typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', project], { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
}, 120_000);

test('the example for newcomers joins, and commits as a whole', async () => {
  const { context, load } = await start({
    ...filesOf('docs/from-typescript.md'),
    'src/main.ts': `import { BootApplication, MapperScan } from 'beanbatis';
      @BootApplication() @MapperScan('./mappers') export class App {}`,
    'resources/schema.sql': `create table author (id integer primary key, name text);
      create table book (id integer primary key, author_id int, title text unique);`,
    'resources/application.yml': `
      spring.datasource.url: 'sqlite::memory:'
      mybatis.configuration: { map-underscore-to-camel-case: true, strict: true }`,
  });
  const library = context.getBean(load('src/library.ts').Library);
  const authors = context.getBean(load('src/mappers.ts').AuthorMapper);
  await library.add('Ann', ['One', 'Two']);
  await library.add('Bo', []);
  await expect(library.add('Cy', ['One'])).rejects.toThrow(DuplicateKeyError);
  const books = ['One', 'Two'].map((title, index) => ({ id: index + 1, title }));
  const bo = { id: 2, name: 'Bo', books: [] };
  expect(await authors.withBooks()).toEqual([{ id: 1, name: 'Ann', books }, bo]);
  expect(await authors.withBooks('Bo')).toEqual([bo]);
});

test('every link within the manual leads to a file, and to a heading in it', () => {
  const proseOf = (page: string) => readPage(page).replace(/^ *```.*?^ *```$/gms, '');
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-');
  const anchorsOf = (page: string) => [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => anchorOf(title));
  const pages = ['README.md', ...readdirSync(join(repository, 'docs')).map((name) => `docs/${name}`)];
  const links = pages.flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)/g)].map(([, path, anchor]) => {
      return { page, target: path ? posix.join(posix.dirname(page), path) : page, anchor };
    }),
  );
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(repository, target)) || (anchor && !anchorsOf(target).includes(anchor));
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter(isBroken)).toEqual([]);
});
