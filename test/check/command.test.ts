import { join } from 'node:path';
import { createProject, repository } from '../boot/project';
import { beanbatis } from '../manifest/command';
import { application } from './project';

const SEARCH = 'abstract search(status: string, ids: number[]): Promise<number[]>;';
const search = (where: string) => `<select id="search">select id from orders where ${where}</select>`;

test('an error has its file, line and a suggestion, and the exit status is 1', () => {
  const { status, stdout } = beanbatis(createProject(application(search('status = #{stauts}'), SEARCH)), 'check');
  expect(stdout).toBe(
    `${join('resources/mapper/OrderMapper.xml')}:2  error  OrderMapper.search uses #{stauts}, but its parameters are status, ids. Did you mean status?\n` +
      '\nChecked 1 mapper and 1 statement: 1 error, 0 warnings.\n',
  );
  expect(status).toBe(1);
});

test('warnings alone leave the exit status 0, and --json has the counts', () => {
  const { status, stdout } = beanbatis(createProject(application(search('${status}'), SEARCH)), 'check', '--json');
  expect(JSON.parse(stdout)).toEqual({
    errors: 0,
    warnings: 1,
    mappers: 1,
    statements: 1,
    prepared: 0,
    findings: [
      {
        severity: 'warning',
        rule: 'text-substitution',
        file: join('resources/mapper/OrderMapper.xml'),
        line: 2,
        message: expect.stringContaining('${status}'),
      },
    ],
  });
  expect(status).toBe(0);
});

test.each([
  ['shop', ['--database']],
  ['engine', []],
])('the %s sample has no problems', (sample, args) => {
  const { status, stdout } = beanbatis(join(repository, 'samples', sample), 'check', ...args);
  expect(stdout).toMatch(/^Checked [1-9].*: no problems\.\n$/);
  expect(status).toBe(0);
});

test('a folder with nothing to check does not pass', () => {
  const { status, stderr } = beanbatis(createProject({}), 'check');
  expect(stderr).toContain('There is no application, mapper or mapper XML');
  expect(status).toBe(1);
});

test('--database needs a URL where the project configures none', () => {
  const { status, stderr } = beanbatis(
    createProject(application(search('1 = 1'), SEARCH)),
    'check',
    '--database',
    '--json',
  );
  expect(stderr).toContain('spring.datasource names no database here');
  expect(status).toBe(1);
});
