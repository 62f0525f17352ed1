import { PageRequest, paginate } from 'beanbatis';
import fc from 'fast-check';
import { useEngine } from '../engine/support';
import { describeOnEachDatabase } from '../support/databases';

const rows = (count: number, row: (n: number) => string) =>
  Array.from({ length: count }, (_, at) => `(${row(at + 1)})`).join();
const CITIES = ["'Oslo'", "'oslo'", "'Lima'", 'null'];

// Teams 10 and 11 have no players, players of a team are not neighbours, and two cities differ only in letter case.
const SCHEMA = `
  create table team (id int primary key, league int, seat int, city varchar(20), rating int);
  create table player (id int primary key, team_id int, age int);
  create table goal (id int primary key, player_id int);
  create table coach (id int primary key, team_id int);
  insert into team values ${rows(11, (n) => `${n}, ${n % 3}, ${Math.floor(n / 3)}, ${CITIES[n % 4]}, ${(n * 7) % 4}`)};
  insert into player values ${rows(25, (n) => `${n}, ${((n * n + n) % 9) + 1 + (n % 2)}, ${18 + ((n * 5) % 7)}`)};
  insert into goal values ${rows(20, (n) => `${n}, ${((n * 3) % 12) + 1}`)};
  insert into coach values ${rows(9, (n) => `${n}, ${(n % 5) + 1}`)}`;

const PLAYERS = '<collection property="players"><id property="id" column="player_id"/></collection>';
const ID = '<id property="id" column="id"/>';
const RATING = '<result property="rating" column="rating"/>';
const MAPS = Object.entries({
  team: ID + RATING + PLAYERS,
  composite: `<id property="league" column="league"/><id property="seat" column="seat"/>${RATING}${PLAYERS}`,
  noId: `<result property="league" column="league"/>${RATING}${PLAYERS}`,
  city: `<id property="city" column="city"/>${PLAYERS}`,
  bare: PLAYERS,
  deep: `${ID}${RATING}<collection property="players"><id property="id" column="player_id"/>
    <collection property="goals" ofType="int"><id column="goal_id"/></collection></collection>`,
  two: `${ID}${RATING}${PLAYERS}<collection property="coaches"><id property="id" column="coach_id"/></collection>`,
  inside: `${ID}${RATING}<association property="squad"><id property="league" column="league"/>${PLAYERS}</association>`,
  idObject: `<constructor><idArg name="place" resultMap="place"/></constructor>${PLAYERS}`,
  place: '<id property="league" column="league"/>',
  cases: `<id property="rating" column="rating"/>${PLAYERS}<discriminator column="league" javaType="int">
    <case value="1" resultMap="team"/><case value="2" resultMap="city"/></discriminator>`,
  captain: `${ID}${RATING}<association property="captain"><id property="id" column="captain_id"/></association>${PLAYERS}`,
  ...Object.fromEntries(
    Object.entries({ int: '1', boolean: 'true', string: 'oslo' }).map(([type, value]) => [
      `${type}Case`,
      `${ID}${RATING}${PLAYERS}<discriminator column="kind" javaType="${type}">
        <case value="${value}" resultMap="noId"/></discriminator>`,
    ]),
  ),
  flat: ID + RATING,
})
  .map(([id, body]) => `<resultMap id="${id}">${body}</resultMap>`)
  .join('');

const FROM = 'from team t left join player p on p.team_id = t.id';
const JOIN = `select t.*, p.id as player_id ${FROM}`;
const GOALS = `select t.*, p.id as player_id, g.id as goal_id ${FROM} left join goal g on g.player_id = p.id`;
const COACHES = `select t.*, p.id as player_id, c.id as coach_id ${FROM} left join coach c on c.team_id = t.id`;
const SERVERS = ['mysql', 'postgresql'];

/** A result map, a select whose order leaves no ties, and the databases that take it if not all do. */
const SHAPES: [string, string, string[]?][] = [
  ['flat', 'select id, rating from team where id > #{low} order by id desc'],
  ['flat', '/* a */ select id, rating from team order by id -- limit 1\n ; -- the end'],
  ['flat', 'select t.id, p.id, rating from team t join player p on p.team_id = t.id order by p.id'],
  ['flat', 'select * from player p join team t on p.team_id = t.id order by p.id desc'],
  ['flat', 'select * from player p, team t where p.team_id = t.id order by p.id desc limit 9'],
  ['flat', 'select distinct league as id, rating from team order by 1 desc, 2'],
  ['flat', 'select team_id as id, count(*) rating from player group by team_id having count(*) > #{low} order by id'],
  ['flat', 'select id, rating from team union select id + 5, age from player order by id, rating'],
  ['flat', 'with best as (select * from team order by id limit 8) select id, rating from best order by id desc'],
  [
    'flat',
    'with recursive r (id) as (select 1 union all select id + 1 from r where id < 9) select id, id % 2 as rating from r order by 1',
  ],
  ['flat', 'select id, rating from team order by id desc limit 7 offset #{low}'],
  ['flat', 'select id, rating from team order by case when league = #{low} then 0 else 1 end, id'],
  ['flat', 'select id, rating, row_number() over (order by id desc) as n from team order by n limit 9'],
  ['flat', 'select t.id, rating, seat as place, league as c1 from team t order by seat desc, league limit 10'],
  ['flat', '(select id, rating from team order by id desc limit 7)', SERVERS],
  ['flat', '((select id, rating from team order by id desc));', SERVERS],
  ['flat', '(select id, rating from team order by id desc limit 7) order by id', ['mysql']],
  ['flat', '(select id, rating from team) order by id desc limit 6', SERVERS],
  [
    'flat',
    '(select id, rating from team order by id limit 4) union all (select id, age from player order by id desc limit 4) order by id',
    SERVERS,
  ],
  ['flat', 'with t as (select * from team) (select id, rating from t order by id desc limit 7)', SERVERS],
  ['flat', 'select id, rating from team order by id for update', SERVERS],
  ['flat', 'select id, rating from team order by id limit 8 for update', SERVERS],
  ['flat', 'select id, rating from team order by id offset 2 rows fetch first 7 rows only', SERVERS],
  ['flat', 'select SQL_NO_CACHE id, rating from team order by id', ['mysql']],
  ['flat', 'select /*!40001 SQL_NO_CACHE */ id, (id), rating from team order by 1 lock in share mode', ['mysql']],
  ['flat', 'select distinct high_priority sql_calc_found_rows id, rating from team order by id limit 1, 8', ['mysql']],
  ['flat', 'select league as id, sum(id) + 0e0 as rating from team group by league with rollup', ['mysql']],
  [
    'flat',
    'select t.id, p.id, rating, age as years from team t join player p on p.team_id = t.id having years > 18 order by years + 1, p.id limit 9',
    ['mysql'],
  ],
  ['flat', 'select id, rating from team union select id + 20, age from player order by 0 - id limit 9', ['mysql']],
  ['flat', 'select id, rating from team use index for order by (primary) order by id', ['mysql']],
  ['flat', 'select distinct on (league) id, rating from team order by league, id desc', ['postgresql']],
  ['flat', 'select id, rating from team order by id offset cast(#{low} as int)', ['postgresql']],
  ['flat', 'select id, rating from team order by id offset +2', ['postgresql']],
  ['flat', 'select 1 as id, 3 as rating, 9 as id union all values (2, 1, 9), (3, 2, 9), (4, 0, 9)'],
  ['flat', 'with a as (select 1 as id, 3 as rating) select * from a union all values (2, 1), (3, 2), (4, #{low})'],
  ['captain', `select t.*, p.id as captain_id ${FROM} order by p.age, p.id, t.id`],
  ['captain', `select t.*, p.id as captain_id ${FROM} order by t.id, p.id`],
  ['captain', 'select t.*, seat as captain_id from team t order by id desc'],
  ...[
    ['intCase', 'league * 0.75'],
    ['intCase', 'nullif(league, 0)'],
    ['intCase', 'league + 5'],
    ['booleanCase', 'league'],
    ['booleanCase', "case league when 0 then 'N' else 'Y' end"],
    ['stringCase', 'city'],
    ['stringCase', 'city collate nocase', 'sqlite'],
    ['stringCase', 'cast(city as char(6))', 'postgresql'],
    ['stringCase', 'convert(city using utf16)', 'mysql'],
  ].map(([map, kind, only]): [string, string, string[]?] => [
    map,
    `select t.*, ${kind} as kind, p.id as player_id ${FROM} order by p.age, p.id, t.id`,
    only && [only],
  ]),
  ['team', `${JOIN} order by t.id desc, p.id desc`],
  ['team', `${JOIN} where p.age > 19 + #{low} order by p.age desc, p.id`],
  ['team', `${JOIN} order by abs(coalesce(p.age, 0) - 20 - #{low}), t.id, player_id limit 14;`],
  ['team', `select t.*, p.*, p.id as player_id ${FROM} order by p.id desc, t.id`],
  ['team', `with j as (${JOIN}) select * from j union all select * from j where id < 4 order by player_id, id`],
  [
    'team',
    `select t.id, rating, p.id player_id, p.id ${FROM} union select 40, 1, 2, 3 order by player_id desc, 1 limit 20`,
  ],
  [
    'team',
    `select t.id, p.id, rating, p.id as player_id, count(*) as many ${FROM} group by t.id, rating, player_id having count(*) > 0 order by many, player_id, 1`,
  ],
  ['team', `select t.id, t.rating ${FROM} order by p.age, t.id`],
  ['team', 'select id, rating from team order by seat desc, league'],
  [
    'team',
    `select t.id, rating, p.id as player_id from team t join player p on p.team_id = t.id order by p.id for update`,
    SERVERS,
  ],
  ['team', `select sql_no_cache t.*, p.id as player_id ${FROM} order by p.age, p.id, t.id`, ['mysql']],
  ...['composite', 'noId', 'city', 'bare', 'inside', 'idObject', 'cases'].map((map): [string, string] => [
    map,
    `${JOIN} order by p.age, p.id, t.id`,
  ]),
  ['city', 'select city from team order by id'],
  ['bare', 'select id from team union all select 1 order by 1'],
  ['deep', `${GOALS} order by g.id desc, p.id, t.id`],
  ['two', `${COACHES} order by c.id, p.id desc, t.id`],
];

describeOnEachDatabase('the pages, joined, equal the unpaged result', (database) => {
  const engine = useEngine(database);
  beforeAll(() => database.query(SCHEMA));

  const shapes = SHAPES.filter(([, , names]) => names?.includes(database.name) ?? true);
  test.each(shapes.map(([map, sql]) => [map, sql]))('%s: %s', async (map, sql) => {
    const { template } = engine(`${MAPS}<select id="all" resultMap="${map}"><![CDATA[${sql}]]></select>`);
    const hasRating = !['city', 'bare', 'idObject', 'cases'].includes(map);
    const direction = hasRating ? fc.constantFrom(undefined, 'asc', 'desc') : fc.constant(undefined);
    const size = fc.integer({ min: 2, max: 9 });

    const property = fc.asyncProperty(size, fc.nat(2), direction, fc.boolean(), async (size, low, rating, count) => {
      const list = () => template.selectList('m.all', { low });
      const whole = await list();
      expect(whole.length).toBeGreaterThan(1);
      const sign = { asc: 1, desc: -1 }[rating];
      const expected = sign ? whole.toSorted((a, b) => sign * (a.rating - b.rating)) : whole;
      const totalPages = Math.ceil(whole.length / size);
      for (let number = 0; number <= totalPages; number++) {
        const page = await paginate(PageRequest.of(number, size, rating && { rating }), list, { count });
        const rest = count ? { totalElements: whole.length, totalPages } : { hasNext: number + 1 < totalPages };
        expect(page).toEqual({ content: expected.slice(number * size, (number + 1) * size), number, size, ...rest });
      }
    });
    const examples = [
      [2, 1, undefined, true],
      [3, 0, hasRating ? 'desc' : undefined, false],
    ];
    await fc.assert(property, { seed: 13, numRuns: 5, examples, endOnFailure: true });
  });
});
