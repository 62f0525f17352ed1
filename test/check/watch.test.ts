import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, repository, startNode } from '../boot/project';
import { application, xml } from './project';

test('--watch checks again after each change, outlives a broken file, and ends on SIGINT', async () => {
  const statement = '<select id="find">select id from orders where status = #{status}</select>';
  const files = application(
    statement,
    'abstract find(filter: Filter): Promise<number>;',
    "import type { Filter } from '../../../shared/filter';",
  );
  const inApp = Object.entries({ ...files, 'package.json': '{}' }).map(([name, text]) => [`app/${name}`, text]);
  const root = createProject({
    ...Object.fromEntries(inApp),
    'shared/filter.ts': 'export interface Filter { status: string }',
  });
  const folder = join(root, 'app');
  const { child, exit } = startNode([join(repository, 'dist/cli/main.js'), 'check', '--watch'], {}, folder);
  let output = '';
  child.stdout!.on('data', (chunk) => (output += chunk));

  async function after(change: () => void): Promise<string> {
    output = '';
    change();
    while (!output.includes('Watching for changes')) await once(child.stdout!, 'data');
    return output;
  }
  const write = (name: string, text: string) => after(() => writeFileSync(join(folder, name), text));

  expect(await after(() => undefined)).toContain('no problems');
  expect(await write('../shared/filter.ts', 'export interface Filter { state: string }')).toContain('uses #{status}');
  expect(await write('resources/application.yml', 'mybatis.configuration.rules.unknown-name: off')).toMatch(
    /application\.yml changed[^]*no problems/,
  );
  expect(await write('src/mappers/broken.ts', 'export abstract class {{')).toContain('cannot be parsed');
  expect(await after(() => rmSync(join(folder, 'src/mappers/broken.ts')))).toContain('no problems');
  expect(await write('resources/mapper/New.xml', xml('New', '<selct/>'))).toContain('New.xml:2  error');

  child.kill('SIGINT');
  expect(await exit).toMatchObject({ code: 0, signal: null, stderr: '' });
}, 120_000);
