import { CommitOutcomeUnknownError, IllegalTransactionStateError } from 'beanbatis';
import { useClients, useMarks } from '../support/client';
import { describeOnEachDatabase } from '../support/databases';

const ENDINGS = {
  mysql: [
    '/*! commit */',
    '/*!40000 alter table mark disable keys */',
    '/*!50001 create */ /*!50001 view seen as select 1 */',
    "set statement sql_mode = substring('ab' from 1 for 0) for truncate mark",
    "stop slave 'no such source'",
  ],
  postgresql: ['; /* ; */ ;commit', "prepare transaction 'later'"],
  sqlite: [';commit'],
};

describeOnEachDatabase('a statement that ends the transaction in disguise', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  function runAfterMark(sql: string) {
    const client = open();
    return client.transaction(() => client.mark('a').then(() => client.update(sql)));
  }

  test.each(ENDINGS[database.name])('%s is refused', async (sql) => {
    await expect(runAfterMark(sql)).rejects.toThrow(IllegalTransactionStateError);
    expect(await marks()).toEqual([]);
  });

  if (database.name === 'mysql') {
    test.each(['/*!999999 commit */ do 1', '/*!40101 set @a = 1 */', 'set statement max_statement_time = 9 for do 1'])(
      '%s ends nothing, and runs',
      async (sql) => {
        await runAfterMark(sql);
        expect(await marks()).toEqual(['a']);
      },
    );

    test('a wrapped call that begins another transaction is noticed', async () => {
      await database.query('create procedure restarts() start transaction');
      const sql = 'set statement max_statement_time = 9 for call restarts()';
      await expect(runAfterMark(sql)).rejects.toThrow(CommitOutcomeUnknownError);
    });
  }
});
