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
  utc,
  WORDS,
} from './column-type';

export const POSTGRESQL_TYPES = `
  create type letter as enum ('b', 'a');
  create type pair as (n int, s text);
  create domain id as bigint;
  create domain order_id as id;
  create domain ids as bigint[];
  create domain ratio as float8;
  create domain document as jsonb`;

const BIG = 2n ** 63n - 1n;
const ENDS = [new Date(-8.64e15), new Date(8.64e15)];
const UUID = '123e4567-e89b-12d3-a456-426614174000';

/** For a type that has no `=`, or one that compares areas. */
const byText = (values: ColumnType): ColumnType => ({ ...values, where: 'v::text = ?' });

function arrays(stored: string[], undeclared: unknown[], others: ColumnType['as'] = {}): ColumnType {
  return {
    stored: ['{}', ...stored].map((text) => `'${text}'`),
    as: Object.fromEntries(Object.entries({ undeclared, ...others }).map(([name, values]) => [name, [[], ...values]])),
  };
}

function farTimes(offset: string): ColumnType {
  const times = [
    `0044-03-15 12:00:00.000001${offset} BC`,
    `0001-12-31 00:00:00${offset} BC`,
    `10000-01-01 00:00:00${offset}`,
  ];
  const last = `294276-12-31 23:59:59${offset}`;
  const dates = [...ENDS, utc('-000043-03-15T12:00'), utc('0000-12-31T00:00'), utc('+010000-01-01T00:00')];
  return texts(['-infinity', 'infinity', ...times, last], { undeclared: [...dates, last], date: [...dates, NO_DATE] });
}

export const POSTGRESQL: ColumnTypes = [
  ['smallint', integers(-32_768, 0, 32_767)],
  ['smallint', { stored: ['0', '1'], as: { boolean: [false, true] } }],
  ['integer', integers(-(2 ** 31), 2 ** 31 - 1)],
  ['bigint', integers(-BIG - 1n, 2 ** 53 - 1, BIG)],
  ['oid', integers(0, 2 ** 32 - 1)],
  ['numeric(15, 2)', decimals()],
  [
    'numeric',
    texts([`1${'0'.repeat(80)}`, 'NaN', '-Infinity'], { number: [TOO_LARGE, /not a number/, /not a number/] }),
  ],
  ['real', { ...floats(0, 1.1, -3.4e38, 1e-45, NaN, Infinity, -Infinity), where: 'v = ?::real' }],
  ['double precision', floats(0, 0.1 + 0.2, -Number.MAX_VALUE, 5e-324, 2 ** 60, NaN, Infinity, -Infinity)],
  ['double precision', { stored: ["'-0'"], as: { undeclared: [readOnly(-0)] } }],
  [
    'money',
    {
      stored: ['-92233720368547758.08', '1.5'],
      read: 'v::numeric',
      write: '?::numeric',
      where: 'v::numeric = ?',
      as: { undeclared: ['-92233720368547758.08', '1.50'], number: [TOO_LARGE, 1.5] },
    },
  ],
  [
    'boolean',
    {
      stored: ['true', 'false'],
      as: { undeclared: [true, false], boolean: [true, false], number: [1, 0], string: ['true', 'false'] },
    },
  ],
  ['bit(1)', texts(['0', '1'], { boolean: [false, true], number: [0, 1] })],
  ['bit(4)', texts(['0000', '0101', '1111'])],
  [
    'bit(4)',
    {
      stored: ["'0000'", "'1010'"],
      write: '?::int::bit(4)',
      where: 'v = ?::int::bit(4)',
      as: { number: [0, 10], bigint: [0n, 10n] },
    },
  ],
  ['varbit', texts(['', '0', '00101', '1'.repeat(70)])],
  ['date', days(...DAYS)],
  [
    'date',
    texts(['-infinity', 'infinity', '0044-03-15 BC', '10000-01-01', '5874897-12-31'], {
      date: [...ENDS, utc('-000043-03-15T00:00'), utc('+010000-01-01T00:00'), NO_DATE],
    }),
  ],
  [
    'date',
    {
      ...texts(['infinity', '0044-03-15 BC'], { date: [ENDS[1], utc('-000043-03-15T00:00')] }),
      options: ', jdbcType=DATE',
    },
  ],
  ['timestamp', dateTimes(...MOMENTS)],
  ['timestamp', farTimes('')],
  [
    'timestamptz',
    { ...dateTimes(...MOMENTS), as: { ...dateTimes(...MOMENTS).as, string: MOMENTS.map((text) => `${text}+00`) } },
  ],
  ['timestamptz', farTimes('+00')],
  ['time', timesOfDay()],
  ['time', texts(['24:00:00', '00:00:00.000001'])],
  ['timetz', texts(['00:00:00+15:59', '23:59:59.999999-08'])],
  ['interval', texts(['00:00:00', '-178000000 years', '1 year 2 mons -3 days +04:05:06.000007'])],
  ['text', texts([...WORDS, '\\'])],
  ['varchar(9)', texts(WORDS)],
  ['char(3)', texts(['   ', 'ä😀 '])],
  ['"char"', texts(['a'])],
  ['name', texts(WORDS)],
  ['bytea', bytes((hex) => `'\\x${hex}'`, '', '00ff275c')],
  ['letter', texts(['a', 'b'], { letter: ['a', 'b'] })],
  ...json('v::jsonb = ?::jsonb').map((values): ColumnTypes[0] => ['json', values]),
  ...json().map((values): ColumnTypes[0] => ['jsonb', values]),
  [
    'jsonb',
    {
      stored: ["'[]'", `'["a", [1, null]]'`, "'{}'"],
      as: { undeclared: [[], ['a', [1, null]], unwritable({}, /JsonTypeHandler/)] },
    },
  ],
  ['document', { stored: ["'[]'", "'[9007199254740993]'"], as: { bigints: [[], [2n ** 53n + 1n]] } }],
  ['jsonpath', byText(texts(['$."a"[0]']))],
  ['xml', byText(texts(['<a b="ä">&amp;</a>']))],
  ['uuid', texts([UUID])],
  ['inet', texts(['192.0.2.1', '2001:db8::1/64'])],
  ['cidr', texts(['192.0.2.0/24'])],
  ['macaddr', texts(['08:00:2b:01:02:03'])],
  ['macaddr8', texts(['08:00:2b:01:02:03:04:05'])],
  ['pg_lsn', texts(['16/B374D848'])],
  ['tsvector', texts(['', "'a':1 'b':2"])],
  ['tsquery', texts(["'a' & !'b'"])],
  ['int8range', texts(['empty', '(,)', `[1,${BIG})`])],
  ['numrange', texts(['(1.50,2.5]'])],
  ['daterange', texts(['[2024-02-29,infinity)'])],
  ['tstzrange', texts(['["2024-02-29 00:00:00.000001+00",)'])],
  ['int4multirange', texts(['{}', '{[1,2),[5,9)}'])],
  ['point', byText(texts(['(1,2.5)']))],
  ['line', texts(['{1,-1,0}'])],
  ['lseg', texts(['[(0,0),(1,1)]'])],
  ['box', texts(['(1,1),(0,0)'])],
  ['path', texts(['[(0,0),(1,1)]'])],
  ['polygon', byText(texts(['((0,0),(1,1),(1,0))']))],
  ['circle', texts(['<(0,0),1>'])],
  ['pair', { ...texts(['(1,"a b")', '(,)']), where: 'v = ?::pair' }],
  ['order_id', integers(0, BIG)],
  ['ratio', floats(0.5, NaN)],
  ['ids', arrays([`{1,${BIG}}`], [[1, BIG]])],
  ['order_id[]', arrays([`{1,${BIG}}`], [[1, BIG]])],
  [
    'bigint[]',
    arrays([`{1,NULL,${BIG}}`], [[1, null, BIG]], { bigints: [[1n, null, BIG]], strings: [['1', null, `${BIG}`]] }),
  ],
  [
    'integer[]',
    arrays(
      ['{{1,2},{3,4}}', '[0:0]={1}'],
      [
        [
          [1, 2],
          [3, 4],
        ],
        readOnly([1]),
      ],
    ),
  ],
  ['numeric[]', arrays(['{1.50,NaN}'], [['1.50', 'NaN']])],
  ['float8[]', arrays(['{0.1,NaN,-Infinity}'], [[0.1, NaN, -Infinity]])],
  ['boolean[]', arrays(['{t,f}'], [[true, false]])],
  ['text[]', arrays(['{"","NULL",NULL,"a,\\"{\\\\}"}'], [['', 'NULL', null, 'a,"{\\}']])],
  ['bytea[]', arrays(['{"\\\\x00ff"}'], [[Buffer.of(0, 255)]])],
  ['bit(2)[]', arrays(['{01}'], [['01']])],
  [
    'date[]',
    arrays(['{2024-02-29,infinity}'], [['2024-02-29', 'infinity']], { dates: [[utc('2024-02-29T00:00'), ENDS[1]]] }),
  ],
  [
    'timestamp[]',
    arrays(
      ['{"2024-02-29 00:00:00.000001",infinity,"0044-03-15 00:00:00 BC"}'],
      [[utc('2024-02-29T00:00'), ENDS[1], utc('-000043-03-15T00:00')]],
      { strings: [['2024-02-29 00:00:00.000001', 'infinity', '0044-03-15 00:00:00 BC']] },
    ),
  ],
  ['interval[]', arrays(['{"1 day"}'], [['1 day']])],
  ['uuid[]', arrays([`{${UUID}}`], [[UUID]])],
  ['letter[]', arrays(['{a,b}'], [['a', 'b']])],
  ['int4range[]', arrays(['{"[1,2)",empty}'], [['[1,2)', 'empty']])],
  ['jsonb[]', { stored: ["'{}'", "'{9007199254740993,NULL}'"], as: { bigints: [[], [2n ** 53n + 1n, null]] } }],
  ['jsonb[]', arrays(['{"\\"1\\"",true,"{\\"a\\": 1}"}'], [unwritable(['1', true, { a: 1 }], /an object/)])],
  ['jsonb[]', arrays(['{"\\"1\\"",true}'], [readOnly(['1', true])])],
  ['box[]', byText(texts(['{(1,1),(0,0);(2,2),(1,1)}']))],
];
