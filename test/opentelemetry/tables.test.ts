import { BaseMapper, PageRequest, Table } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { enginesOn } from '../tables/support';
import { useSdk } from './sdk';

export interface Note {
  id: number;
  body: string;
}

@Table('note')
export abstract class NoteMapper extends BaseMapper<Note> {}

const sdk = useSdk();

describeOnEachDatabase('a table mapper', (database) => {
  const start = enginesOn(database);

  test('has a span for each statement, the count of a page too, which names its table', async () => {
    await database.query(`create table note (id ${database.serial}, body text)`);
    const notes = start([NoteMapper]).sql.getMapper(NoteMapper);
    await sdk().span('request', async () => {
      await notes.insertBatch([{ body: 'a' }, { body: 'b' }]);
      await notes.selectPage(PageRequest.of(0, 1));
    });
    const paths = sdk().paths.map((path) => path.replace(/["`]/g, ''));
    const names = ['INSERT note', 'SELECT note', 'SELECT SELECT note'];
    expect(paths).toEqual([...names.map((name) => `request > ${name}`), 'request']);
    expect(sdk().spans[0].attributes['beanbatis.statement.id']).toBe('NoteMapper.insertBatch');
    const tablesOf = (all) => all.map(({ attributes }) => attributes['db.collection.name']);
    expect(tablesOf(sdk().spans)).toEqual(['note', 'note', 'note', undefined]);
    expect(tablesOf((await sdk().metrics())['db.client.operation.duration'])).toEqual(['note', 'note', 'note']);
  });
});
