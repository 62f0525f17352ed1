import {
  bytes,
  type ColumnType,
  type ColumnTypes,
  dateTimes,
  DAYS,
  days,
  decimals,
  floats,
  integers,
  json,
  MOMENTS,
  NO_DATE,
  readOnly,
  texts,
  timesOfDay,
  TOO_LARGE,
  unwritable,
  WORDS,
} from './column-type';

const hex = (digits: string) => `x'${digits}'`;
const WIDTHS = { tinyint: 8n, smallint: 16n, mediumint: 24n, int: 32n, bigint: 64n };
const WIDEST = `${'9'.repeat(35)}.${'9'.repeat(30)}`;
const SHAPES = ['POINT(1 2.5)', 'LINESTRING(0 0,1 1)', 'POLYGON((0 0,1 0,1 1,0 0))'];

function bits(...values: string[]): ColumnType {
  const { as } = integers(...values.map((digits) => BigInt(`0x${digits}`)));
  const buffers = bytes(hex, ...values);
  return { ...buffers, as: { ...buffers.as, number: as.number, bigint: as.bigint } };
}

export const MYSQL: ColumnTypes = [
  ...Object.entries(WIDTHS).flatMap(([type, width]): ColumnTypes => [
    [type, integers(-(2n ** (width - 1n)), 0, 2n ** (width - 1n) - 1n)],
    [`${type} unsigned`, integers(0, 2n ** width - 1n)],
  ]),
  ['int(5) zerofill', integers(0, 42)],
  ['boolean', { stored: ['true', 'false'], as: { undeclared: [1, 0], boolean: [true, false] } }],
  ['decimal(15, 2)', decimals()],
  ['decimal(65, 30)', texts([WIDEST, `-0.${'0'.repeat(29)}1`], { number: [TOO_LARGE, -1e-30] })],
  ['float', { ...floats(0, 1.1, -3.4e38, 1.2e-38, 16_777_216), where: 'v = cast(? as float)' }],
  ['double', floats(0, 0.1 + 0.2, -Number.MAX_VALUE, 5e-324, 2 ** 60, 1e21)],
  [
    'bit(1)',
    {
      stored: ['0', '1'],
      as: { undeclared: [false, true], boolean: [false, true], number: [0, 1], buffer: [Buffer.of(0), Buffer.of(1)] },
    },
  ],
  ['bit(12)', bits('0000', '0031', '0fff')],
  ['bit(64)', bits('0000000000000001', 'ffffffffffffffff')],
  ['date', days(...DAYS)],
  [
    'date',
    texts(['0000-00-00', '2020-00-15'], {
      undeclared: [readOnly(null), '2020-00-15'],
      string: [readOnly(null), '2020-00-15'],
      date: [readOnly(null), NO_DATE],
    }),
  ],
  ['datetime(6)', dateTimes(...MOMENTS)],
  [
    'datetime',
    texts(['0000-00-00 00:00:00', '2020-03-00 01:02:03'], {
      undeclared: [readOnly(null), readOnly(null)],
      string: [readOnly(null), '2020-03-00 01:02:03'],
    }),
  ],
  ['timestamp(6) null', dateTimes('1970-01-01 00:00:01', '2038-01-19 03:14:07.999999')],
  ['time', timesOfDay()],
  ['time(6)', texts(['-838:59:59.000000', '838:59:59.999999'], { date: [NO_DATE, NO_DATE] })],
  [
    'year',
    {
      stored: ['0', '1901', '2155'],
      as: { undeclared: [0, 1901, 2155], number: [0, 1901, 2155], string: ['0000', '1901', '2155'] },
    },
  ],
  ['char(5)', texts(['', 'ä😀', ' a'])],
  ...['varchar(20)', 'tinytext', 'text', 'mediumtext', 'longtext'].map((type): ColumnTypes[0] => [type, texts(WORDS)]),
  ['varchar(5) character set latin1', texts(['ä€'])],
  ['binary(2)', bytes(hex, '0000', 'ff00')],
  ...['varbinary(9)', 'tinyblob', 'blob', 'mediumblob', 'longblob'].map((type): ColumnTypes[0] => [
    type,
    bytes(hex, '', '00ff275c'),
  ]),
  ['blob', { stored: [hex('c3a4'), hex('ff')], as: { string: ['ä', /not UTF-8/] } }],
  ["enum('', 'b', 'a', '1')", texts(['', 'a', '1'])],
  ["enum('b', 'a')", texts(['a', 'b'], { letter: ['a', 'b'] })],
  ["set('a', 'b')", texts(['', 'b', 'a,b'])],
  ...json('json_equals(v, ?)').map((values): ColumnTypes[0] => ['json', values]),
  ['uuid', texts(['00000000-0000-0000-0000-000000000000', '123e4567-e89b-12d3-a456-426614174000'])],
  ['inet4', texts(['0.0.0.0', '192.0.2.1'])],
  ['inet6', texts(['::', '2001:db8::1'])],
  ['point', { stored: ['point(1, 2.5)'], as: { undeclared: [unwritable({ x: 1, y: 2.5 }, /SQL has no value/)] } }],
  [
    'geometry',
    {
      ...texts(SHAPES),
      stored: SHAPES.map((shape) => `ST_GeomFromText('${shape}')`),
      read: 'ST_AsText(v)',
      write: 'ST_GeomFromText(?)',
      where: 'v = ST_GeomFromText(?)',
    },
  ],
];
