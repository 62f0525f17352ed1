// Each fault is a way in which a later mysql2 could differ, while its public API stays the same.
import fc from 'fast-check';
import { runScript } from '../../database/run-script';
import { readScript } from '../../database/script/read-script';
import { collect, useClients, useLog } from '../support/client';
import { describeOn } from '../support/databases';

let mockFault: ((client) => unknown) | undefined;
jest.mock('mysql2', () => {
  const real = jest.requireActual('mysql2');
  const createConnection = (options) => {
    const client = real.createConnection(options);
    return mockFault?.(client) ?? client;
  };
  return { ...real, createConnection };
});

/** The method works as ever, but mysql2 would no longer call what is assigned to it. */
function ignoreAssignments(client, name: string) {
  const method = client[name];
  Object.defineProperty(client, name, { get: () => method, set: () => {} });
}

/** Only mysql2 itself finds the method. */
function hide(client, name: string) {
  return new Proxy(client, {
    get(target, key) {
      if (key === name) return undefined;
      return typeof target[key] === 'function' ? target[key].bind(target) : target[key];
    },
  });
}

const FAULTS = {
  'has no packetParser': (client) => hide(client, 'packetParser'),
  'reads its socket twice': (client) => void client.stream.on('data', () => {}),
  'makes other packets': (client) => {
    client.packetParser.constructor = class {
      constructor(onPacket) {
        onPacket({});
      }
      execute() {}
    };
  },
};

describeOn(['mysql'], "mysql2's internals", (database) => {
  const open = useClients({ url: `${database.url}?serverTimezone=GMT%2B8`, pool: { max: 1 } });
  const log = useLog();
  afterEach(() => void (mockFault = undefined));
  beforeAll(() =>
    database.query(`create table moment (id int, at datetime(6), day date);
      insert ignore into moment values (1, '0001-02-03 04:05:06.007008', '0001-02-03'), (2, '0000-00-00', '0000-00-00'),
        (3, '2020-00-15 01:02:03', '2020-00-15'), (4, null, null), (5, '2030-01-02', '2030-01-02')`),
  );

  test.each(Object.entries(FAULTS))('when it %s, its public API gives the same values', async (_, fault) => {
    const usual = open();
    await usual.value('select 1');
    expect(log).toEqual([]);
    mockFault = fault;
    const changed = open();

    const values = fc.oneof(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom(null, true, false, 0.1, 2 ** 53 + 2, 2n ** 64n - 1n),
      fc.maxSafeInteger(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.bigInt({ min: -(2n ** 66n), max: 2n ** 66n }),
      fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }),
      fc.uint8Array(),
    );
    const echo = 'select #{x} as same, concat(#{x}) as spelled';
    const property = fc.asyncProperty(values, async (x) => {
      expect(await changed.select(echo, { x })).toEqual(await usual.select(echo, { x }));
    });
    await fc.assert(property, { seed: 12, numRuns: 150 });

    const all = 'select * from moment order by id';
    const rows = await usual.select(all);
    expect(await changed.select(all)).toEqual(rows);
    expect(await changed.select(all, {}, 'statementType="STATEMENT"')).toEqual(rows);
    expect(await collect(changed.cursor(all))).toEqual(rows);
    const [early] = await changed.select(all);
    expect(await changed.value('select id from moment where at = #{at}', early)).toBe(1);
    expect(log).toEqual([expect.stringContaining('its public API is used')]);
  });

  test("when it finds a statement's encoding another way, no script is garbled", async () => {
    mockFault = (client) => ignoreAssignments(client.config, 'charsetNumber');
    const client = open();
    const run = (bytes: Buffer) => runScript(client.dataSource, readScript('dump.sql', bytes, 'mysql'), {});
    await run(Buffer.from("create table kept (data blob); insert into kept values ('é😀')"));
    const binary = Buffer.from("insert into kept values (_binary '\xff')", 'latin1');
    await expect(run(binary)).rejects.toThrow(/dump.sql:1 was not run.*--hex-blob/);
    expect(await client.select('select data from kept')).toEqual([{ data: Buffer.from('é😀') }]);
  });
});
