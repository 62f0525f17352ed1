import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describeOn } from '../support/databases';

describeOn(['mysql', 'postgresql'], "beside the drivers' instrumentations", (database) => {
  test("a statement has one span, and the application's own client keeps its spans", async () => {
    const { stdout } = await promisify(execFile)(process.execPath, [
      join(__dirname, 'beside-drivers.js'),
      database.url,
    ]);
    const spans = JSON.parse(stdout);
    const ours = spans.filter(({ scope }) => scope === 'beanbatis').map(({ name }) => name);
    const theirs = spans.filter(({ scope, name }) => scope !== 'beanbatis' && name !== 'pg.connect');
    expect(ours).toEqual(['transaction work', 'SELECT', ...(database.name === 'mysql' ? ['EXECUTE'] : [])]);
    expect(theirs.map(({ text }) => text)).toEqual(['select 1 as own']);
    expect(spans.filter(({ ended }) => !ended)).toEqual([]);
    expect(stdout).not.toContain('s3cret');
  });
});
