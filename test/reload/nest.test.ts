import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../environment/project';
import { compile, database, settings } from '../nest/application';
import { EntryMapper } from '../nest/fixtures/entry-mapper';
import { logAfter } from './support';

test('the Nest module reloads too', async () => {
  const xml = readFileSync(join(__dirname, '../nest/fixtures/EntryMapper.xml'), 'utf8');
  const file = join(project({ 'EntryMapper.xml': xml }), 'EntryMapper.xml');
  const module = await compile({ imports: [database(settings(undefined, { mapperLocations: file, reload: true }))] });
  const entries = module.get(EntryMapper);
  expect(await entries.ids()).toEqual([]);
  await logAfter(() => writeFileSync(file, xml.replace(/(?<=<select id="ids"[^>]*>)[^<]*/, 'select 7')));
  expect(await entries.ids()).toEqual([7]);
});
