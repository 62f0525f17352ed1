import { repository } from '../boot/project';
import { node } from '../manifest/command';

test('under --enable-source-maps, a stack names our source files', () => {
  const program = `try { require('beanbatis').createDataSource({ url: 'nonsense' }); } catch (e) { console.log(e.stack); }`;
  const { stdout } = node(repository, ['--enable-source-maps', '--eval', program]);
  expect(stdout).toMatch(/database[\\/]create-data-source\.ts:\d+/);
  expect(stdout).not.toContain('beanbatis.js');
});
