import { DuplicateKeyError, SqlSessionTemplate } from 'beanbatis';
import fc from 'fast-check';
import { DatabaseError } from 'pg';
import { microsecondsOf } from '../../database/microseconds';
import { PostgresReader } from '../../database/postgresql/postgres-reader';
import { runScript } from '../../database/run-script';
import { zoneOf } from '../../database/time-zone';
import { type Client, collect, failureOf, useClients, useLog, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { connectionId, killConnection } from '../support/server-sql';

let mockFault: ((socket) => void) | undefined;
jest.mock('pg', () => {
  const real = jest.requireActual('pg');
  class Client extends real.Client {
    async connect() {
      await super.connect();
      mockFault?.(this.connection.stream);
    }
  }
  return { ...real, Client };
});

const [INT8, TEXT] = [20, 25];
const int16 = (value: number) => Buffer.from([value >> 8, value]);
const int32 = (value: number) => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
const name = (text: string) => Buffer.from(`${text}\0`);
function message(letter: string, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(letter), int32(body.length + 4), body]);
}

/** What a reader makes of these chunks, each of which is written over afterwards. */
function eventsOf(chunks: Buffer[]) {
  const events: unknown[] = [];
  const receiver = {
    typedFields: undefined,
    onFields(fields) {
      receiver.typedFields = fields;
      events.push(fields.map((field) => [field.name, field.dataTypeID]));
    },
    onRow: (row) => events.push(row),
    onComplete: (tag) => events.push(tag),
    onNotice: (notice) => events.push(notice),
    onBound: () => events.push('bound'),
    onParameterTypes: (types) => events.push(types),
  };
  const listener = {
    receiver,
    onError: (error) => events.push({ code: error.code, message: error.message }),
    onReady: (status) => events.push(status),
    onSettingChanged: (setting) => events.push(setting),
    onCopyIn: () => events.push('copy'),
    onBroken: (error) => events.push(`broken: ${error.message}`),
  };
  const reader = new PostgresReader(listener, DatabaseError);
  for (const chunk of chunks) {
    reader.read(chunk);
    chunk.fill(0xff);
  }
  return events;
}

describe("the reader of PostgreSQL's messages", () => {
  const word = fc.string({ unit: 'grapheme', maxLength: 8 }).filter((text) => !text.includes('\0'));
  const text = fc.oneof(word, fc.string(), fc.string({ minLength: 400, maxLength: 700 }));
  const integer = fc.oneof(fc.integer().map(BigInt), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }));
  const row = fc.tuple(fc.option(text), fc.option(integer), fc.option(text), fc.option(text));
  const TYPES = [TEXT, INT8, TEXT, TEXT];
  const cell = (value) =>
    value === null ? [int32(-1)] : [int32(Buffer.byteLength(`${value}`)), Buffer.from(`${value}`)];
  const asRead = (value) => (typeof value !== 'bigint' ? value : `${value}`.length > 15 ? `${value}` : Number(value));

  test('gives the same wherever the bytes are cut', () => {
    const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 900 })), {
      minLength: 1,
    });
    const property = fc.property(word, fc.array(row), sizes, (label, rows, lengths) => {
      const field = (type: number) => [name(label), int32(0), int16(0), int32(type), Buffer.alloc(8)];
      const report = [name('C01000'), name(`M${label}`), name('')];
      const bytes = Buffer.concat([
        message('1'),
        message('t', int16(1), int32(INT8)),
        message('T', int16(4), ...TYPES.flatMap(field)),
        message('2'),
        ...rows.map((values) => message('D', int16(4), ...values.flatMap(cell))),
        message('N', ...report),
        message('S', name('TimeZone'), name('UTC')),
        message('C', name('SELECT 7')),
        message('E', ...report),
        message('Z', Buffer.from('E')),
      ]);
      const chunks: Buffer[] = [];
      for (let at = 0; at < bytes.length; at += chunks.at(-1)!.length) {
        chunks.push(Buffer.from(bytes.subarray(at, at + lengths[chunks.length % lengths.length])));
      }
      const said = { code: '01000', message: label };
      const fields = TYPES.map((type) => [label, type]);
      const read = rows.map((values) => values.map(asRead));
      expect(eventsOf(chunks)).toEqual([[INT8], fields, 'bound', ...read, said, 'TimeZone', 'SELECT 7', said, 'E']);
    });
    fc.assert(property, { seed: 17, numRuns: 300 });
  });

  test.each([
    ['an unknown kind', message('?'), /unknown kind \?/],
    ['an impossible length', Buffer.concat([Buffer.from('D'), int32(-9)]), /impossible length/],
  ])('stops at %s', (_, bytes, problem) => {
    expect(eventsOf([bytes, message('2')])).toEqual([expect.stringMatching(problem)]);
  });
});

test('a timestamp in its usual form is read as in any other', () => {
  const pair = (max: number) => fc.nat(max).map((number) => String(number).padStart(2, '0'));
  const fraction = fc.stringMatching(/^(\.\d{1,7})?$/);
  const offset = fc.stringMatching(/^([+-][01]\d(:[0-5]\d){0,2})?( BC)?$/);
  const parts = fc.tuple(pair(99), pair(99), pair(13), pair(32), pair(25), pair(60), pair(60), fraction, offset);
  const property = fc.property(parts, fc.constantFrom('UTC', '+05:30', 'Europe/Berlin'), (part, zone) => {
    const read = (separator: string) => {
      const day = `${part[0]}${part[1]}-${part[2]}-${part[3]}`;
      const date = zoneOf(zone).parse(`${day}${separator}${part[4]}:${part[5]}:${part[6]}${part[7]}${part[8]}`);
      return [date.getTime(), microsecondsOf(date)];
    };
    expect(read(' ')).toEqual(read('T'));
  });
  const leapDays = ['19', '20'].map((century) => [[century, '00', '02', '29', '00', '00', '00', '', ''], 'UTC']);
  fc.assert(property, { seed: 17, numRuns: 3000, examples: leapDays });
});

describeOn(['postgresql'], "pg's socket", (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);
  const log = useLog();
  afterEach(() => void (mockFault = undefined));

  /** With a second reader, we cannot tell which is pg's own. */
  async function openThroughPg() {
    mockFault = (socket) => socket.on('data', () => {});
    const client = open();
    await client.dataSource.checkConnection();
    mockFault = undefined;
    return client;
  }

  test('where it cannot be taken over, pg gives the same values, with one warning', async () => {
    const usual = open();
    await usual.value('select 1');
    expect(log).toEqual([]);
    const changed = await openThroughPg();
    const values = fc.oneof(
      fc.string({ unit: 'grapheme', maxLength: 60 }).filter((text) => !text.includes('\0')),
      fc.constantFrom(null, true, 0.1, 2 ** 53 + 2, 'x'.repeat(70_000)),
      fc.maxSafeInteger(),
      fc.bigInt({ min: -(2n ** 66n), max: 2n ** 66n }),
      fc.date({ noInvalidDate: true, min: new Date('0001-01-02'), max: new Date('9999-12-30') }),
      fc.uint8Array(),
    );
    const echo = (client: Client, x: unknown, y: unknown) => client.select('select #{x} as x, #{y} as y', { x, y });
    const property = fc.asyncProperty(values, values, async (x, y) => {
      expect(await changed.transaction(() => echo(changed, x, y))).toEqual(await echo(usual, x, y));
    });
    await fc.assert(property, { seed: 17, numRuns: 100 });
    expect(log).toEqual([expect.stringContaining('its own queries are used')]);
  });

  test('through pg, stale statements, batches, cursors, COPY and lost connections work alike', async () => {
    const client = await openThroughPg();
    await database.query('create table box as select 1 as id');
    for (let run = 0; run < 3; run++) await client.select('select * from box');
    await database.query('alter table box add note int default 2');
    expect(await client.transaction(() => client.select('select * from box'))).toEqual([{ id: 1, note: 2 }]);

    const batch = new SqlSessionTemplate(client.factory, 'BATCH');
    const insert = client.statement('insert', 'insert into mark select #{label}');
    const write = (...labels: string[]) =>
      client.transaction(() => Promise.all(labels.map((label) => batch.insert(insert, { label }))));
    await write('a', 'b', 'c');
    await expect(write('d', 'a', 'e')).rejects.toThrow(DuplicateKeyError);
    expect(await collect(client.cursor('select * from mark', {}, 'fetchSize="2"'))).toHaveLength(3);

    await killConnection(database, await connectionId(database, client));
    mockFault = (socket) => socket.on('data', () => {});
    await client.transaction(() => client.mark('f'));
    await runScript(client.dataSource, { file: 'a.sql', text: 'copy mark from stdin;\ng\n\\.\n' }, {});
    expect(await marks()).toEqual(['a', 'b', 'c', 'f', 'g']);
  });

  test("an error's cause is pg's own, with the same parts either way", async () => {
    await database.query("insert into mark values ('a')");
    const causes: Error[] = [];
    for (const client of [open(), await openThroughPg()])
      causes.push((await failureOf(client.mark('a'))).cause as Error);
    expect(causes[0]).toBeInstanceOf(DatabaseError);
    expect(causes[0]).toMatchObject({ code: '23505', constraint: 'mark_pkey', message: causes[1].message });
    expect({ ...causes[0] }).toEqual({ ...causes[1] });
  });
});
