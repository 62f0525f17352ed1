import {
  bytes,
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
  utc,
  WORDS,
} from './column-type';

const BIG = 2n ** 63n - 1n;
const NOON = utc('2024-02-29T12:00');
const OTHER_SPELLINGS = [
  "'2024-02-29T12:00:00.000Z'",
  "'2024-02-29T12:00:00'",
  "'2024-02-29 12:00:00.000000'",
  `${+NOON}`,
];

export const SQLITE: ColumnTypes = [
  ...['integer', 'tinyint', 'unsigned big int'].map((type): ColumnTypes[0] => [type, integers(-BIG - 1n, 0, BIG)]),
  ['real', floats(0, 0.1 + 0.2, -Number.MAX_VALUE, 5e-324, 1e21)],
  ['double', { stored: ['9e999', '-9e999'], as: { undeclared: [Infinity, -Infinity], number: [Infinity, -Infinity] } }],
  ['decimal(15, 2)', decimals()],
  ['numeric', texts([`${BIG}`, '0.1', 'many'])],
  ['numeric', { stored: ['0.1 + 0.2'], as: { undeclared: [readOnly('0.3')] } }],
  [
    'boolean',
    {
      stored: ['0', '1', '2'],
      as: { undeclared: [false, true, readOnly(true)], boolean: [false, true, readOnly(true)], number: [0, 1, 2] },
    },
  ],
  ['date', days(...DAYS)],
  ['date', { stored: ["'2024-02-29 12:00:00'"], as: { undeclared: [readOnly('2024-02-29')] } }],
  ['datetime', dateTimes(...MOMENTS)],
  ['timestamp', texts(['soon', '2024-02-30 00:00:00'], { date: [NO_DATE, NO_DATE] })],
  [
    'timestamp',
    {
      stored: OTHER_SPELLINGS,
      as: { undeclared: OTHER_SPELLINGS.map(() => NOON) },
      same: "strftime('%Y-%m-%d %H:%M:%f', iif(typeof(v) = 'integer', datetime(v / 1000, 'unixepoch'), v))",
    },
  ],
  ['text', { stored: ["'2024-02-29 12:00:00.000001'"], as: { date: [NOON] } }],
  ['time', timesOfDay()],
  ['text', texts([...WORDS, '\\'])],
  ['varchar(9)', { stored: ["'a' || char(0) || 'b'"], as: { undeclared: ['a\0b'] }, same: 'hex(v)' }],
  ['blob', bytes((hex) => `x'${hex}'`, '', '00ff275c')],
  ...json().map((values): ColumnTypes[0] => ['json', values]),
  ['json', { stored: [`'${BIG}'`], as: { bigint: [BIG], string: [`${BIG}`] } }],
  ['', { stored: [`${BIG}`, '1.5', "'1'", "x'01'"], as: { undeclared: [BIG, 1.5, '1', Buffer.of(1)] } }],
];
