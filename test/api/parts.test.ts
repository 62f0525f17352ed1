import { repository } from '../boot/project';
import { node } from '../manifest/command';

function run(program: string): unknown {
  const { stdout, stderr } = node(repository, ['--eval', program]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

test('importing the package loads none of the parts that are loaded on first use', () => {
  const files = run(`require('beanbatis');
    const paths = Object.keys(require.cache).filter((path) => path.includes(require('path').join('dist', 'starter')));
    console.log(JSON.stringify(paths.map((path) => require('path').basename(path))));`);
  expect(files).toEqual(['index.js', 'beanbatis.js']);
});

test('a part that is loaded after the cache of modules was emptied belongs to the same copy of the package', () => {
  const isOurs = run(`const { MybatisConfiguration, BindingError } = require('beanbatis');
    for (const path of Object.keys(require.cache)) delete require.cache[path];
    try {
      new MybatisConfiguration().getMappedStatement('missing');
    } catch (error) {
      console.log(error instanceof BindingError);
    }`);
  expect(isOurs).toBe(true);
});
