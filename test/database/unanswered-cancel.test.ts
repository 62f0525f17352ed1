import { DataAccessResourceFailureError } from 'beanbatis';
import { failureOf, useClients, useLog } from '../support/client';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';

describeOn(['postgresql'], 'a statement that runs out of time on a silent network', (database) => {
  const network = useFaultyNetwork(database.url);
  const open = useClients(() => ({ url: network.url }));
  useLog();

  test('says so, and that it may still run', async () => {
    const client = open();
    await client.dataSource.checkConnection();
    network.silenceBefore('unheard');
    const error = await failureOf(client.select("select 'unheard'", undefined, 'timeout="1"'));
    expect(error).toBeInstanceOf(DataAccessResourceFailureError);
    expect(error.message).toMatch(/run out of time.*may still run/);
  });
});
