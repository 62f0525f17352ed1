import { setTimeout as sleep } from 'node:timers/promises';
import { CommitOutcomeUnknownError, DataAccessResourceFailureError, DataSource, QueryTimeoutError } from 'beanbatis';
import { start } from '../environment/project';
import { collect, failureOf, useClients, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, eventually, numbers, slowly } from '../support/server-sql';

describeOn(['mysql', 'postgresql'], 'socketTimeout', (database) => {
  const isMysql = database.name === 'mysql';
  const limitMs = 1000;
  const value = isMysql ? limitMs : limitMs / 1000;
  const network = useFaultyNetwork(database.url);
  const open = useClients(() => ({ url: `${network.url}?socketTimeout=${value}`, pool: { max: 1 } }));
  const marks = useMarks(database);
  const outlast = () => sleep(limitMs + 150);
  const MANY_ROWS = `select n, repeat('x', 500) as filler from (${numbers(database.name, 30_000)}) numbers`;

  test('ends the wait for an answer, and the connection', async () => {
    const client = open();
    const before = await connectionId(database, client);
    network.silenceBefore('unheard');
    const error = await failureOf(client.mark('unheard'));
    expect(error).toBeInstanceOf(DataAccessResourceFailureError);
    expect(error.message).toContain(`socketTimeout of ${limitMs} ms`);
    expect(await connectionId(database, client)).not.toBe(before);
  });

  test('leaves a COMMIT in doubt', async () => {
    const client = open();
    network.silenceAfter('COMMIT');
    await expect(client.transaction(() => client.mark('a'))).rejects.toThrow(CommitOutcomeUnknownError);
    expect(await marks()).toEqual(['a']);
  });

  test('harms no idle connection, idle transaction or slow reader', async () => {
    const [idle, patient, reader] = [open(), open(), open()];
    const before = await connectionId(database, idle);
    const readSlowly = async () => {
      let count = 0;
      for await (const row of reader.cursor(MANY_ROWS)) if (row.filler && ++count === 1) await outlast();
      return count;
    };
    const [count] = await Promise.all([readSlowly(), patient.transaction(() => patient.mark('a').then(outlast))]);
    expect(count).toBe(30_000);
    expect(await connectionId(database, idle)).toBe(before);
    expect(await marks()).toEqual(['a']);
  });

  test('holds for a cursor that reads on after a pause', async () => {
    const rows = open().cursor(MANY_ROWS)[Symbol.asyncIterator]();
    await rows.next();
    network.silence();
    await outlast();
    await expect(collect({ [Symbol.asyncIterator]: () => rows })).rejects.toThrow(/socketTimeout/);
  });

  test('does not take a busy event loop for silence', async () => {
    const client = open();
    const sql = `select 1 where ${slowly(database.name, 0.1)}`;
    await client.value(sql);
    const answer = client.value(sql);
    await sleep(20);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, limitMs + 150);
    expect(await answer).toBe(1);
  });

  test("can be among Hikari's data-source-properties", async () => {
    const datasource = { url: network.url, hikari: { 'data-source-properties': { socketTimeout: value } } };
    const { context } = await start({ 'application.yml': JSON.stringify({ spring: { datasource } }) });
    network.silence();
    await expect(context.getBean(DataSource).checkConnection()).rejects.toThrow(/socketTimeout/);
  });

  describe('without it, connectTimeout', () => {
    const openPlain = () => open({ url: `${network.url}?connectTimeout=${value}` });

    test('covers setting up a session', async () => {
      const client = openPlain();
      network.silenceBefore(isMysql ? 'time_zone' : 'standard_conforming_strings');
      await expect(client.mark('a')).rejects.toThrow(/Cannot connect.*connectTimeout/);
      expect(await client.mark('a')).toBe(1);
    });

    test('covers a request to cancel, and no statement', async () => {
      const client = openPlain();
      const cancelRequest = isMysql ? 'KILL QUERY' : '\x16.';
      await client.dataSource.checkConnection();
      network.silenceBefore(cancelRequest);
      const slow = client.select(`select ${slowly(database.name, 20)}`, undefined, 'timeout="1"');
      await expect(slow).rejects.toThrow(QueryTimeoutError);
      await eventually(async () => expect(network.openConnections()).toBe(1));
    });
  });
});
