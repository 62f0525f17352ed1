import { BadSqlGrammarError, IllegalTransactionStateError, SqlSessionTemplate } from 'beanbatis';
import { failureOf, start, warnings } from '../environment/project';
import { useMarks } from '../support/client';
import { describeOnEachDatabase } from '../support/databases';

const ROUTINES = {
  mysql: String.raw`
    # A comment; with a semicolon
    /*!40101 SET @label = 'conditional' */;
    insert into mark values (@label), ('it\'s; escaped');
    create procedure plain() begin
      if 1 then insert into mark values (case when 1 then 'routine' end); end if;
    end;
    DELIMITER $$
    create procedure dumped() begin call plain(); end$$
    DELIMITER ;
    call dumped()`,
  postgresql: String.raw`
    /* A /* nested; */ comment; */
    insert into mark values (case when true then 'conditional' end), (E'it\'s; escaped');
    create function plain() returns void language plpgsql as $body$
      begin insert into mark values ($$routine$$); end;
    $body$;
    create procedure standard() begin atomic select plain(); end;
    call standard()`,
  sqlite: `
    create table [odd;name] (a);
    create trigger plain after insert on [odd;name] begin
      insert into mark values (case when 1 then 'conditional' end);
      insert into mark values ('routine'), ('it''s; escaped');
    end;
    insert into "odd;name" values (1)`,
};

describeOnEachDatabase('a script', (database) => {
  const marks = useMarks(database);
  const run = (script: string, init = {}) => {
    const spring = { datasource: { url: database.url, pool: { max: 1 } }, sql: { init: { mode: 'always', ...init } } };
    return start({ 'application.yml': JSON.stringify({ spring }), 'data.sql': script });
  };

  test('is split at semicolons, but not in quotes or comments', async () => {
    await run(`-- it's; a comment
      insert into mark values ('a;--b');; /* ; ' */
      insert into mark /* ; */ values ('it''s?'); -- the end;`);
    expect(await marks()).toEqual(['a;--b', "it's?"]);
  });

  test("can hold routines, and the database's own kinds of quotes", async () => {
    await run(ROUTINES[database.name]);
    expect(await marks()).toEqual(['conditional', "it's; escaped", 'routine']);
  });

  test.each(['@@', '\nGO\n', '\n'])('can use the separator %j', async (separator) => {
    await run(["insert into mark values ('@@ GO')", "insert into mark values ('b')"].join(separator), { separator });
    expect(await marks()).toEqual(['@@ GO', 'b']);
  });

  const FAULTY =
    "insert into mark values ('a');\n\n-- Next:\ninsert into nowhere\nvalues (1);\ninsert into mark values ('b');";

  test('stops at an error, which names the line', async () => {
    const error = await failureOf(run(FAULTY));
    expect([error, error.cause]).toContainEqual(expect.any(BadSqlGrammarError));
    expect(error.message).toContain('data.sql:4 failed');
    expect(await marks()).toEqual(['a']);
  });

  test('logs an error and goes on, if told to', async () => {
    await run(FAULTY, { 'continue-on-error': true });
    expect(warnings()).toEqual([expect.stringContaining('data.sql:4 failed')]);
    expect(await marks()).toEqual(['a', 'b']);
  });

  test('can have transactions, but must end them', async () => {
    const script = "begin; insert into mark values ('a'); commit; begin; insert into mark values ('b');";
    const error = await failureOf(run(script));
    expect([error, error.cause]).toContainEqual(expect.any(IllegalTransactionStateError));
    expect(await marks()).toEqual(['a']);
  });

  test('leaves no setting behind for later statements', async () => {
    const [set, get, original] = {
      mysql: ['set foreign_key_checks = 0', 'select @@foreign_key_checks', 1],
      postgresql: ["set timezone = 'Japan'", 'show timezone', 'UTC'],
      sqlite: ['pragma foreign_keys = off', 'pragma foreign_keys', 1],
    }[database.name] as [string, string, unknown];
    const { context } = await run(set);
    const template = context.getBean(SqlSessionTemplate);
    const xml = `<mapper namespace="setting"><select id="get" resultType="string">${get}</select></mapper>`;
    template.configuration.addMapperXml(xml, 'setting.xml');
    expect(await template.selectOne('setting.get')).toBe(String(original));
  });
});
