import { BadSqlGrammarError } from 'beanbatis';
import { tracingChannel } from 'node:diagnostics_channel';
import { describeOn } from '../support/databases';
import { collect, createLibrary, loggedBy, useEngine } from './support';

const XML = {
  'com.acme.Books': `
    <select id="find" resultType="int">
      select id from book
      where title != #{title}
    </select>
    <update id="touch">update book set kind = kind where id = 10</update>
    <select id="broken" resultType="int">select nothing from nowhere</select>`,
};

describeOn(['sqlite'], 'logging and tracing', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));
  const messagesOf = async (work, levels) =>
    (await loggedBy(work, levels)).map(
      ({ level, logger, message }) =>
        `${level} ${logger === 'beanbatis.sql' ? '' : `${logger} `}${message.replace(/[\d.]+ ms/, 'T')}`,
    );

  test('at debug level each statement is logged with its id, time and rows, and without its values', async () => {
    const { template } = engine(XML);
    const work = async () => {
      await template.selectList('find', 'secret');
      await template.update('touch');
      await collect(template.selectCursor('find', 'Tides'));
      await expect(template.selectList('broken')).rejects.toThrow(BadSqlGrammarError);
    };
    const expected = [
      'debug com.acme.Books.find T, 3 rows: select id from book where title != ?',
      'debug com.acme.Books.touch T, 1 row: update book set kind = kind where id = 10',
      'debug com.acme.Books.find T, 2 rows: select id from book where title != ?',
      'debug com.acme.Books.broken T, failed: select nothing from nowhere',
    ];
    expect(await messagesOf(work, {})).toEqual([]);
    expect(await messagesOf(work, { 'beanbatis.sql': 'debug' })).toEqual(expected);
    expect(await messagesOf(work, { 'com.acme': 'debug' })).toEqual(expected);
    expect(await messagesOf(work, { 'com.acme.Books.touch': 'debug' })).toEqual([expected[1]]);
  });

  test('logValues adds the values', async () => {
    const { template } = engine(XML, { logValues: true });
    expect(await messagesOf(() => template.selectList('find', 'shown'), { root: 'debug' })).toContainEqual(
      expect.stringMatching(/\? \[ 'shown' \]$/),
    );
  });

  test('a statement that reaches the slow threshold is a warning', async () => {
    const run = (slowQueryThresholdMs) =>
      messagesOf(() => engine(XML, { slowQueryThresholdMs }).template.update('touch'), {});
    expect(await run(0)).toEqual([expect.stringMatching(/^warn Slow statement com.acme.Books.touch/)]);
    expect(await run(60_000)).toEqual([]);
  });

  test('a tracer sees each statement start and end, or fail', async () => {
    const events = [];
    const handlers = {
      start: ({ id, kind }) => events.push(`start ${kind} ${id}`),
      asyncEnd: ({ result, error }) => events.push(`end ${error?.name ?? result}`),
    };
    const { template } = engine(XML);
    const channel = tracingChannel('beanbatis.statement');
    channel.subscribe(handlers);
    await template.selectList('find', 'Tides');
    await expect(collect(template.selectCursor('broken'))).rejects.toThrow(BadSqlGrammarError);
    channel.unsubscribe(handlers);
    expect(events).toEqual([
      'start select com.acme.Books.find',
      'end 2',
      'start select com.acme.Books.broken',
      'end BadSqlGrammarError',
    ]);
  });
});
