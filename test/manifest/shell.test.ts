import { tmpdir } from 'node:os';
import { version } from '../../package.json';
import { beanbatis } from './command';

test('--version and --help answer on standard output, without colour in a pipe', () => {
  expect(beanbatis(tmpdir(), '--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  expect(beanbatis(tmpdir(), '--help').stdout).toMatch(/\nCommands\n(.*\n)* {2}manifest +Write/);
  expect(beanbatis(tmpdir(), 'manifest', '-h').stdout).toMatch(/\nOptions\n(.*\n)* {2}--out FILE +Where/);
});

test.each([
  [['manifets'], 'There is no command manifets. Did you mean manifest?\nSee beanbatis --help.'],
  [['manifest', '--chek'], 'There is no option --chek. Did you mean --check?\nSee beanbatis manifest --help.'],
  [['manifest', '--out', '--check'], '--out needs a value: --out FILE.\nSee beanbatis manifest --help.'],
  [['manifest', 'src'], 'The argument src is not expected.\nSee beanbatis manifest --help.'],
])('%j is a wrong command line, and says so without a stack', (args, message) => {
  expect(beanbatis(tmpdir(), ...args)).toEqual({ status: 2, stdout: '', stderr: `error ${message}\n` });
});
