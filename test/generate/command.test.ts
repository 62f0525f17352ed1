import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../boot/project';
import { beanbatis } from '../manifest/command';
import { generate, xml } from './project';

const FILES = {
  'mapper/A.xml': xml('a.OrderMapper', '<select id="all" resultType="Order">select id from orders</select>'),
};

test('it overwrites nothing without --force, and then writes nothing at all', () => {
  const { folder, read } = generate(FILES);
  const again = (...args: string[]) => beanbatis(folder, 'generate', 'mapper/A.xml', '--out', 'src/mappers', ...args);
  expect(again().status).toBe(0);

  writeFileSync(join(folder, 'src/mappers/model/order.ts'), '// mine');
  rmSync(join(folder, 'src/mappers/order-mapper.ts'));
  expect(again()).toMatchObject({ status: 1, stderr: expect.stringMatching(/Pass --force.*\n.*order\.ts\n$/) });
  expect(read('model/order.ts')).toBe('// mine');
  expect(existsSync(join(folder, 'src/mappers/order-mapper.ts'))).toBe(false);

  expect(again('--force').status).toBe(0);
  expect(read('model/order.ts')).toContain('export interface Order');
});

test('faulty XML is reported with its place, and nothing is written', () => {
  const folder = createProject({ 'mapper/A.xml': xml('A', '<select id="all" resultMap="nope">select 1</select>') });
  const { status, stderr } = beanbatis(folder, 'generate', 'mapper', '--out', 'out');
  expect(stderr).toBe(`error ${join('mapper/A.xml')}:2  There is no result map A.nope.\n`);
  expect(status).toBe(1);
  expect(existsSync(join(folder, 'out'))).toBe(false);
});

test.each([
  [['mapper'], 2, '--out DIR'],
  [['--out', 'out'], 2, 'either mapper XML'],
  [['mapper', '--tables', 'a', '--out', 'out'], 2, 'either mapper XML'],
  [['nowhere', '--out', 'out'], 1, 'There is no file or folder nowhere'],
  [['--database', 'mapper', '--out', 'out'], 1, 'names no database'],
])('generate %j says what is wrong', (args, status, message) => {
  expect(beanbatis(createProject(FILES), 'generate', ...args)).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});

test('imports end in .js in a package of ES modules', () => {
  expect(generate({ ...FILES, 'package.json': '{ "name": "app", "type": "module" }' }).code).toContain(
    "from './model/order.js';",
  );
});
