import { BadSqlGrammarError, IllegalTransactionStateError } from 'beanbatis';
import { runScript, type ScriptOptions } from '../../src/database/run-script';
import { useClients, useLog, useMarks } from '../support/client';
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
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);
  const log = useLog();
  const run = (script: string, options?: Partial<ScriptOptions>) =>
    runScript(open().dataSource, script, { file: 'data.sql', ...options });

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
    const running = run(FAULTY);
    await expect(running).rejects.toThrow(BadSqlGrammarError);
    await expect(running).rejects.toThrow(/^data.sql:4 failed/);
    expect(await marks()).toEqual(['a']);
  });

  test('logs an error and goes on, if told to', async () => {
    await run(FAULTY, { continueOnError: true });
    expect(log).toEqual([expect.stringContaining('data.sql:4 failed')]);
    expect(await marks()).toEqual(['a', 'b']);
  });

  test('can have transactions, but must end them', async () => {
    const script = "begin; insert into mark values ('a'); commit; begin; insert into mark values ('b');";
    await expect(run(script)).rejects.toThrow(IllegalTransactionStateError);
    expect(await marks()).toEqual(['a']);
  });

  test('leaves no setting behind for later statements', async () => {
    const [set, get, original] = {
      mysql: ['set foreign_key_checks = 0', 'select @@foreign_key_checks', 1],
      postgresql: ["set timezone = 'Japan'", 'show timezone', 'UTC'],
      sqlite: ['pragma foreign_keys = off', 'pragma foreign_keys', 1],
    }[database.name] as [string, string, unknown];
    const client = open();
    await runScript(client.dataSource, set, { file: 'data.sql' });
    expect(await client.value(get)).toBe(original);
  });
});
