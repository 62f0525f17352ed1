import {
  BadSqlGrammarError,
  BaseMapper,
  Interceptor,
  Intercepts,
  Mapper,
  QueryTimeoutError,
  Table,
  TooManyResultsError,
} from 'beanbatis';
import { describeOn, describeWithPgBouncer } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { collect, loggedBy, sentBy, useEngine } from './support';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

interface Club {
  id: number;
}
interface LazyTeam {
  id: number;
  players: Promise<{ id: number; club: Promise<Club> }[]>;
}

@Mapper('m')
abstract class LazyTeams {
  abstract all(): Promise<LazyTeam[]>;
}

@Mapper('clubs')
@Table('club')
abstract class Clubs extends BaseMapper<Club> {}

@Intercepts('StatementHandler.prepare')
class PassThrough extends Interceptor {
  intercept(invocation) {
    return invocation.proceed();
  }
}

const PLAYERS = 'select id, club_id from player where team_id = #{id} order by id';
const xml = (players = PLAYERS, attributes = '', teams = 100) => `
  <resultMap id="team" type="Team">
    <id property="id" column="id"/><collection property="players" column="id" select="players"/>
  </resultMap>
  <resultMap id="player" type="Player">
    <id property="id" column="id"/><association property="club" column="club_id" select="club"/>
  </resultMap>
  <select id="all" resultMap="team">select id from team where ${teams} >= id order by id</select>
  <select id="players" resultMap="player" ${attributes}>${players}</select>
  <select id="club" resultType="Club">select id from club where id = #{id}</select>
  <delete id="dismiss">delete from player where team_id = #{id}</delete>`;
const playersOf = (team: number) => [3 * team - 2, 3 * team - 1, 3 * team].map((id) => ({ id, club: { id } }));
const TEAMS = upTo(100).map((id) => ({ id, players: playersOf(id) }));

describeOn(['mysql', 'postgresql'], 'nested selects in bulk', (database) => {
  const isMysql = database.name === 'mysql';
  const network = useFaultyNetwork(database.url);
  const engine = useEngine(network);
  beforeAll(() =>
    database.query(`
      create table team (id int primary key);
      create table club (id int primary key);
      create table player (id int primary key, team_id int, club_id int);
      insert into team values ${upTo(2100).map((id) => `(${id})`)};
      insert into club values ${upTo(300).map((id) => `(${id})`)};
      insert into player values ${upTo(300).map((id) => `(${id}, ${Math.ceil(id / 3)}, ${id})`)}`),
  );

  /** Of a second run, when statements have been prepared. */
  async function roundTripsOf(work) {
    await work();
    network.roundTrips = 0;
    await work();
    return network.roundTrips;
  }
  const sentForPlayers = async (work) => (await sentBy(work)).filter((sql) => sql.includes('from player'));
  /** Fails on the server for team 2 alone. */
  const FAILS_FOR_2 = `select id, club_id from player where team_id = #{id}
    and 1 = (select 1 from club where club.id = 1 or (club.id = 2 and #{id} = 2)) order by id`;

  test('each level takes one round trip, also in a transaction', async () => {
    const { template, transaction } = engine(xml());
    const check = async () => expect(await template.selectList('m.all')).toEqual(TEAMS);
    expect(await roundTripsOf(check)).toBe(3);
    expect(await roundTripsOf(() => transaction(check))).toBe(isMysql ? 5 : 4);
  });

  test.each([
    `${PLAYERS} limit 2`,
    `${PLAYERS};`,
    'select count(*) as id from player where team_id = #{id}',
    'select distinct team_id as id from player where team_id = #{id}',
    'with own (n) as (select id from player where team_id = #{id}) select rank() over (order by n) as id from own',
  ])('so does %s', async (sql) => {
    const { template } = engine(xml(sql, '', 20));
    expect(await sentForPlayers(() => template.selectList('m.all'))).toHaveLength(1);
    expect(await roundTripsOf(() => template.selectList('m.all'))).toBeLessThanOrEqual(3);
  });

  test('a table mapper can be the nested select', async () => {
    const { template, configuration } = engine(xml().replace('select="club"', 'select="clubs.selectById"'));
    configuration.addMapper(Clubs);
    expect(await roundTripsOf(async () => expect(await template.selectList('m.all')).toEqual(TEAMS))).toBe(3);
  });

  test('a cursor takes one for each level of a chunk', async () => {
    const { template, transaction } = engine(xml());
    const check = async () => expect(await collect(template.selectCursor('m.all'))).toEqual(TEAMS);
    expect(await sentBy(() => transaction(check))).toHaveLength(3);
  });

  test('a round trip has at most 1000 keys, and its text is that of the statement', async () => {
    const { template } = engine(xml(PLAYERS, '', 2100));
    const sent = await sentForPlayers(async () => {
      const teams = await template.selectList('m.all');
      expect(teams).toEqual(upTo(2100).map((id) => TEAMS[id - 1] ?? { id, players: [] }));
    });
    expect(sent).toEqual(Array(3).fill(PLAYERS.replace('#{id}', '?')));
  });

  test.each([
    ['a lock', xml(`${PLAYERS} for update`, '', 4)],
    ['a volatile function', xml(`${PLAYERS}, ${isMysql ? 'rand' : 'random'}()`, '', 4)],
    ['affectData', xml(PLAYERS, 'affectData="true"', 4)],
    ['a cache', `<cache/>${xml(PLAYERS, '', 4)}`],
    ['a text for each key', xml(PLAYERS.replace('#', '$'), '', 4)],
  ])('%s makes them go one at a time', async (_, mapper) => {
    const { template } = engine(mapper);
    const check = async () => expect(await template.selectList('m.all')).toEqual(TEAMS.slice(0, 4));
    expect(await sentForPlayers(check)).toHaveLength(4);
  });

  test('so do a plugin and the setting', async () => {
    const plugged = engine(xml(PLAYERS, '', 4));
    plugged.configuration.addInterceptor(new PassThrough());
    for (const { template } of [plugged, engine(xml(PLAYERS, '', 4), { bulkNestedSelects: false })]) {
      expect(await sentBy(() => template.selectList('m.all'))).toHaveLength(1 + 4 + 12);
    }
  });

  test('a select sees what an earlier, deeper one did', async () => {
    const read = '(select cast(count(*) as integer) from club where id > 300)';
    const write = 'insert into club values (300 + #{id}) returning id';
    const mapper = xml(`select ${read} as id, id as club_id from team where id = #{id}`, '', 3);
    const { template } = engine(mapper.replace('select id from club where id = #{id}', write));
    const teams = await template.selectList('m.all').finally(() => database.query('delete from club where id > 300'));
    expect(teams.map(({ players }) => players[0].id)).toEqual([0, 1, 2]);
  });

  test('text that speaks of a character set gets its own rows', async () => {
    const { template } = engine(xml(PLAYERS.replace('order', "and 'set names' != '' order"), '', 4));
    expect(await template.selectList('m.all')).toEqual(TEAMS.slice(0, 4));
  });

  test('errors are those of the one select', async () => {
    const failureOf = (mapper, bulkNestedSelects) => {
      const { template, transaction } = engine(mapper, { bulkNestedSelects });
      return transaction(() => template.selectList('m.all')).catch((error) => error);
    };
    for (const [mapper, type] of [
      [xml(FAILS_FOR_2), Error],
      [xml('select nothing from player where id = #{id}'), BadSqlGrammarError],
      [xml().replace('<collection', '<association'), TooManyResultsError],
    ]) {
      const error = await failureOf(mapper, true);
      expect(error).toBeInstanceOf(type);
      expect(error.message).toBe((await failureOf(mapper, false)).message);
    }
  });

  test('a lost connection fails the call, and the next one works', async () => {
    const { template, transaction } = engine(xml());
    await template.selectList('m.all');
    // MySQL is sent only the keys: this is 77, after its type.
    network.cutAfter(isMysql ? '\x08\0\x4d\0\0\0\0\0\0\0' : 'from player');
    await expect(transaction(() => template.selectList('m.all'))).rejects.toThrow(/connection/);
    expect(await template.selectList('m.all')).toEqual(TEAMS);
  });

  test('a select that outlasts its timeout is cancelled', async () => {
    const slow = `select count(*) as id from team a, team b, team c where #{id} = 2 and a.id + b.id > c.id`;
    const { template } = engine(xml(slow, 'timeout="1"', 3));
    await expect(template.selectList('m.all')).rejects.toThrow(QueryTimeoutError);
    expect(await template.selectOne('m.club', 1)).toEqual({ id: 1 });
  });

  test('each select has the whole timeout', async () => {
    const sleep = isMysql ? 'sleep' : 'pg_sleep';
    await database.query(`create view pause as select concat(${sleep}(0.2), '') as slept`);
    const { template } = engine(xml('select id, slept from team, pause where id = #{id}', 'timeout="1"', 7));
    expect(await sentBy(() => template.selectList('m.all'))).toHaveLength(2);
  });

  test('the session cache keeps them, and answers for them', async () => {
    const { template, transaction } = engine(xml(), { localCacheScope: 'SESSION' });
    await transaction(async () => {
      const [first] = await template.selectList('m.players', 1);
      const teams = await template.selectList('m.all');
      expect(teams[0].players[0]).toBe(first);
      expect(await sentBy(() => template.selectList('m.players', 2))).toEqual([]);
    });
  });

  test('the log has a line for each round trip', async () => {
    const { template } = engine(xml(PLAYERS, '', 2), { logValues: true });
    const records = await loggedBy(() => template.selectList('m.all'), { 'm.players': 'debug' });
    expect(records).toMatchObject([
      { message: expect.stringMatching(/6 rows for 2 keys: select id, .* \[ \[ 1 \], \[ 2 \] \]$/) },
    ]);
  });

  if (isMysql) {
    describe('under compression', () => {
      const compressed = useEngine({ url: `${database.url}?useCompression=true` });

      test('they go one at a time, and the log says so', async () => {
        const { template } = compressed(xml(PLAYERS, '', 2));
        const check = async () => expect(await template.selectList('m.all')).toEqual(TEAMS.slice(0, 2));
        const [{ message }, ...others] = await loggedBy(check, { 'm.players': 'debug' });
        expect(message).toContain('0 rows for 0 of 2 keys');
        expect(others).toHaveLength(2);
      });
    });
  } else {
    describeWithPgBouncer('behind a pooler', (start) => {
      const pooler = { url: '' };
      beforeAll(async () => void (pooler.url = `${(await start(database.url)).url}?currentSchema=public`));
      const pooled = useEngine(pooler);

      test('each level is sent at once', async () => {
        const { template, transaction } = pooled(xml());
        const check = async () => expect(await template.selectList('m.all')).toEqual(TEAMS);
        expect(await sentBy(check)).toHaveLength(3);
        expect(await sentBy(() => transaction(check))).toHaveLength(3);
      });
    });
  }

  describe('lazy properties', () => {
    function lazyEngine(mapper = xml()) {
      const parts = engine(mapper.replace('type="Team"', 'type="LazyTeam"'));
      parts.configuration.addMapper(LazyTeams);
      return { ...parts, teams: parts.template.getMapper(LazyTeams) };
    }

    test('reading one loads its siblings, at each level', async () => {
      const { teams, transaction } = lazyEngine();
      const inTurn = async () => {
        const clubs = [];
        for (const team of await teams.all()) for (const { club } of await team.players) clubs.push((await club).id);
        expect(clubs).toEqual(upTo(300));
      };
      expect(await roundTripsOf(inTurn)).toBe(3);
      expect(await roundTripsOf(() => transaction(inTurn))).toBe(isMysql ? 5 : 4);
      expect(await roundTripsOf(async () => Promise.all((await teams.all()).map((team) => team.players)))).toBe(2);
      expect(await roundTripsOf(() => teams.all())).toBe(1);
    });

    test('a sibling sees a write, and not one that was rolled back', async () => {
      const { teams, template, transaction } = lazyEngine();
      let all;
      const work = transaction(async () => {
        all = await teams.all();
        await template.delete('m.dismiss', 3);
        await all[0].players;
        await template.delete('m.dismiss', 2);
        expect(await all[1].players).toEqual([]);
        throw new Error('undo');
      });
      await expect(work).rejects.toThrow('undo');
      expect(await all[2].players).toHaveLength(3);
    });

    test('outside a transaction too', async () => {
      const { teams, template } = lazyEngine(xml(PLAYERS, '', 101));
      await database.query('insert into player values (301, 101, 1)');
      const all = await teams.all();
      await all[0].players;
      await template.delete('m.dismiss', 101);
      expect(await all[100].players).toEqual([]);
    });

    test('a sibling that fails harms neither the others nor the transaction', async () => {
      const { teams, transaction } = lazyEngine(xml(FAILS_FOR_2, '', 4));
      const all = await transaction(async () => {
        const all = await teams.all();
        expect(await all[0].players).toHaveLength(3);
        expect(await all[2].players).toHaveLength(3);
        return all;
      });
      await expect(all[1].players).rejects.toThrow(/more than (1|one) row/);
    });
  });
});
