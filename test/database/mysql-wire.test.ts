// Our own reading and writing of MySQL's packets. Under compression mysql2 does both, which gives a second opinion.
import { Socket } from 'node:net';
import { DataAccessResourceFailureError, DuplicateKeyError } from 'beanbatis';
import fc from 'fast-check';
import { framed, PacketReader } from '../../database/mysql/mysql-packets';
import { collect, failureOf, useClients } from '../support/client';
import { describeOn, describeWithOwnServers } from '../support/databases';

/** The sizes of the reads that the driver gets, over and over. */
let mockSizes: number[] = [];
let mockSpoil: ((bytes: Buffer) => void) | undefined;
jest.mock('../../database/mysql/mysql-socket', () => {
  const real = jest.requireActual('../../database/mysql/mysql-socket');
  const takeOver = (socket, read) =>
    real.takeOver(socket, (bytes, length) => {
      mockSpoil?.(bytes.subarray(0, length));
      mockCut(bytes.subarray(0, length), mockSizes, read);
    });
  return { ...real, takeOver };
});

/** Each piece comes in a buffer that is longer, and is overwritten afterwards. */
function mockCut(bytes: Buffer, sizes: number[], read) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = bytes.subarray(at, at + (sizes[turn % sizes.length] ?? bytes.length));
    const buffer = Buffer.concat([piece, Buffer.alloc(8, 0xff)]);
    read(buffer, piece.length);
    buffer.fill(0xfe);
    at += piece.length;
  }
}

const FULL = 0xff_ffff;
const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 900 })), { minLength: 1 });

describe('packets', () => {
  const pattern = Buffer.from(Array.from({ length: 251 }, (_, index) => index));

  function expectWhole(lengths: number[], cuts: number[]) {
    const payloads = lengths.map((length) => Buffer.alloc(length, pattern));
    const found: Buffer[] = [];
    const onPayload = (bytes, start, end) => void found.push(Buffer.from(bytes.subarray(start, end)));
    const reader = new PacketReader({ isWaiting: true, onPayload });
    const stream = Buffer.concat(payloads.map((payload) => framed(Buffer.concat([Buffer.alloc(4), payload]))));
    mockCut(stream, cuts, (bytes, length) => reader.read(bytes, length));
    expect(found.map((payload, index) => payload.equals(payloads[index]))).toEqual(lengths.map(() => true));
  }

  test('are found wherever the reads end', () => {
    fc.assert(fc.property(fc.array(fc.nat(700)), sizes, expectWhole), { seed: 17, numRuns: 300 });
  });

  test.each([FULL - 1, FULL, FULL + 1, 2 * FULL])('make up a payload of %i bytes', (length) => {
    const cuts = fc
      .tuple(fc.integer({ min: FULL - 2, max: FULL + 16 }), sizes)
      .map(([long, short]) => [long, ...short]);
    fc.assert(
      fc.property(cuts, (own) => expectWhole([3, length, 5], own)),
      { seed: 17, numRuns: 3 },
    );
  });
});

describeOn(['mysql'], 'our own wire', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const compressed = () => open({ url: `${database.url}?useCompression=true` });
  afterEach(() => {
    mockSizes = [];
    mockSpoil = undefined;
  });
  beforeAll(() =>
    database.query(`create table kinds (id int primary key, a tinyint, b tinyint unsigned, c smallint, d smallint unsigned,
        e mediumint, f int unsigned, g bigint, h bigint unsigned, i float, j double, k decimal(30, 4), l year, m date,
        n time, o time(4), p datetime, q datetime(2), r timestamp(6) null, s bit(1), t bit(12), u varchar(900),
        v varbinary(900), w mediumtext, x json, y geometry, z enum('ü', 'b'), \`größe\` char(3) character set latin1);
      insert into kinds (id) values (1);
      insert ignore into kinds values
        (2, -128, 255, -32768, 65535, -8388608, 4294967295, -9223372036854775808, 18446744073709551615, 1.1, -1e300,
          -12345678901234567890.1234, 2155, '0001-02-03', '-838:59:59', '-00:00:00.0100', '9999-12-31 23:59:59',
          '2024-02-29 00:00:00.10', '2030-01-02 03:04:05.000006', 1, b'100000000001', repeat('é😀', 200),
          repeat(x'ff00fe', 250), repeat('x', 70000), '{"a": ["é"]}', st_geomfromtext('linestring(0 1, 2 3)'), 'ü', 'Öl'),
        (3, 0, 0, 0, 0, 0, 0, -9007199254740991, 9007199254740993, 0, 0, 0, 0, '0000-00-00', '0:0:0', '0:0:0',
          '0000-00-00', '2020-00-15 01:02:03.40', '0000-00-00', 0, 0, '', '', '', 'null', point(1, 2), 'b', ''),
        (4, 1, 1, 1, 1, 1, 1, 4294967296, 1, 1, 1, 1, 1970, '2020-02-00', '1:2:3', '100:2:3.4', '1969-12-31',
          '1969-12-31 23:59:59.99', '2001-01-01', null, null, 'plain ascii text', 'a', 'é', '1', null, null, 'abc')`),
  );
  const ALL = 'select * from kinds where id > #{id} order by id';

  test('gives the values that mysql2 gives, wherever the reads end', async () => {
    const client = open();
    const expected = await compressed().select(ALL, 0);
    expect(expected[1]).toMatchObject({
      h: 2n ** 64n - 1n,
      o: '-00:00:00.0100',
      y: [
        { x: 0, y: 1 },
        { x: 2, y: 3 },
      ],
    });
    const property = fc.asyncProperty(sizes, async (own) => {
      mockSizes = own;
      expect(await client.select(ALL, 0)).toEqual(expected);
      expect(await collect(client.cursor(ALL, 0, 'fetchSize="1"'))).toEqual(expected);
      expect(await client.transaction(() => client.update('update kinds set a = a where id > #{id}', 1))).toBe(3);
      const error = await failureOf(client.insert('insert into kinds (id) values (#{id})', 1));
      expect(error).toBeInstanceOf(DuplicateKeyError);
      expect(error.cause).toMatchObject({ code: 'ER_DUP_ENTRY', errno: 1062, sqlState: '23000' });
    });
    await fc.assert(property, { seed: 17, numRuns: 15 });
  });

  test.each(['p', 'q', 'r'])('gives the same text as mysql2 for the time in column %s', async (column) => {
    const texts = (client) => client.select(`select ${column} from kinds order by id`, {}, 'resultType="string"');
    expect(await texts(open())).toEqual(await texts(compressed()));
  });

  test('keeps values apart from the buffer that all connections read into', async () => {
    const client = open({ pool: { max: 4 } });
    const sql = 'select repeat(#{x}, 30000) as text, cast(repeat(#{x}, 9) as binary) as bytes from seq_1_to_4';
    const all = await Promise.all([...'abcdefgh'].map((x) => client.select(sql, { x })));
    const rowOf = (x: string) => ({ text: x.repeat(30_000), bytes: Buffer.from(x.repeat(9)) });
    expect(all).toEqual([...'abcdefgh'].map((x) => Array(4).fill(rowOf(x))));
  });

  test('follows a table that changes under a prepared statement', async () => {
    const client = open();
    const changes: [string, unknown][] = [
      ['create table moving as select 1 as a, 2 as b', { a: 1, b: 2 }],
      ['alter table moving drop b', { a: 1 }],
      ['alter table moving change a c int', { c: 1 }],
      ['alter table moving modify c text, add d tinyint default -1', { c: '1', d: -1 }],
      [
        'update moving set d = 0; alter table moving modify d tinyint unsigned; update moving set d = 255',
        { c: '1', d: 255 },
      ],
    ];
    for (const [change, row] of changes) {
      await database.query(change);
      expect(await client.select('select * from moving')).toEqual([row]);
    }
  });

  test('takes turns with mysql2 when that asks for the character set', async () => {
    const client = open({ url: `${database.url}?sessionVariables=session_track_system_variables=''` });
    const name = () => client.value("select convert(x'c3fb' using gbk) from dual where #{n} = 1", 1);
    for (const names of ['gbk', 'utf8mb3', 'utf8mb4']) {
      const [, ...found] = await Promise.all([client.update(`set names ${names}`), name(), client.transaction(name)]);
      expect(found).toEqual(['名', '名']);
    }
  });

  test('a cursor that ends while its socket is paused leaves the connection working', async () => {
    const client = open();
    for (let round = 0; round < 3; round++) {
      expect(await collect(client.cursor('select seq from seq_1_to_4', {}, 'fetchSize="2"'))).toHaveLength(4);
      expect(await client.value('select #{round}', { round })).toBe(round);
    }
  });

  test('when the server stops between two writes of a batch, the next answer is not taken for a write', async () => {
    await database.query('create table counter as select 0 as n');
    const client = open();
    const add = client.statement('update', 'update counter set n = n + #{n}');
    const session = client.factory.openSession({ executorType: 'BATCH' });
    await session.update(add, 1);
    await session.flushStatements();
    for (const n of [2, 3]) await session.update(add, n);
    // The second answer claims that more are to come, as any does when a KILL QUERY arrives just after its write.
    mockSpoil = (bytes) => {
      for (let at = 0; at < bytes.length; at += 4 + bytes[at]) if (bytes[at + 3] === 2) bytes[at + 7] |= 8;
    };
    expect(await session.flushStatements()).toMatchObject([{ updateCounts: [1, 1] }]);
    await session.close();
  });

  test('behind a proxy that does not know the command for several statements, a batch goes one by one', async () => {
    await database.query('create table tally as select 0 as n');
    const { write } = Socket.prototype;
    const spy = jest.spyOn(Socket.prototype, 'write').mockImplementation(function (this: Socket, bytes, ...rest) {
      // COM_SET_OPTION, before and after the text, becomes a command that no server takes.
      if (bytes[4] === 0x1b) for (const at of [4, bytes.length - 3]) (bytes as Buffer)[at] = 0;
      return write.call(this, bytes, ...rest);
    });
    try {
      const client = open();
      const session = client.factory.openSession({ executorType: 'BATCH' });
      for (const n of [1, 2, 3, 4])
        await session.update(client.statement('update', 'update tally set n = n + #{n}'), n);
      expect(await session.flushStatements()).toMatchObject([{ updateCounts: [1, 1, 1, 1] }]);
      await session.commit();
      await session.close();
      expect(spy.mock.calls.filter(([bytes]) => bytes.includes('\n;' as never))).toHaveLength(1);
    } finally {
      spy.mockRestore();
    }
    expect(await database.query('select n from tally')).toEqual([{ n: 10 }]);
  });

  test('a row that does not fit its columns costs the connection, and gives no value', async () => {
    const client = open();
    const select = () => client.value('select concat(#{x}, #{x})', 'ab');
    await select();
    mockSpoil = (bytes) => void (bytes[bytes.indexOf('\x04abab')] = 9);
    await expect(select()).rejects.toThrow(DataAccessResourceFailureError);
    mockSpoil = undefined;
    expect(await select()).toBe('abab');
  });
});

describeWithOwnServers('mysql', 'values of more than one packet', (start) => {
  const open = useClients({ pool: { max: 1 } });

  test('go to the server and come back', async () => {
    const client = open({ url: (await start(['--max-allowed-packet=64M'])).url });
    // With the first, the command fills a packet exactly, and with the second the row does.
    for (const length of [FULL - 18, FULL - 6, FULL + 1000]) {
      const bytes = Buffer.alloc(length, 'abcdefg');
      expect(bytes.equals((await client.value('select #{bytes}', { bytes })) as Buffer)).toBe(true);
    }
  }, 120_000);

  test('the writes of a batch are cut to fit a small max_allowed_packet', async () => {
    const client = open({ url: (await start(['--max-allowed-packet=64K'])).url });
    await client.update('create table note as select space(200) as text');
    const write = client.statement('update', 'update note set text = #{text}');
    const session = client.factory.openSession({ executorType: 'BATCH' });
    for (let n = 0; n < 250; n++) await session.update(write, '語'.repeat(150) + n);
    await session.commit().finally(() => session.close());
    expect(await client.value('select right(text, 3) from note')).toBe('249');
  }, 120_000);
});
