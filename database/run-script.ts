import { messageOf } from '../support';
import type { DataSource } from './data-source';
import { askSyntax, promised } from './driver';
import { IllegalTransactionStateError } from './errors';
import { log } from './log';
import { plainQuery, type QueryResult } from './query';
import { splitStatements } from './sql/split-statements';

interface ScriptOptions {
  /** Names the script in errors. */
  readonly file: string;
  /** What stands between statements. The default is `;`. */
  readonly separator?: string;
  /** Logs a statement that fails, and goes on with the next. */
  readonly continueOnError?: boolean;
}

const MAY_CHANGE_SYNTAX = /sql_mode|standard_conforming_strings|^(?:reset|discard) all/i;

/** Runs an SQL script on one connection. Each statement commits by itself, unless the script says BEGIN. */
export async function runScript(dataSource: DataSource, script: string, options: ScriptOptions): Promise<void> {
  const { file, separator, continueOnError } = options;
  const target = dataSource.resolve();
  const { name } = target.dialect;

  await target.borrowOnce(file, async (connection) => {
    let syntax = await askSyntax(connection, name);
    let line = 1;
    let counted = 0;
    for (const { start, end } of splitStatements(script, () => syntax, separator || undefined)) {
      line += script.slice(counted, start).split('\n').length - 1;
      counted = start;
      const query = plainQuery(`${file}:${line}`, script.slice(start, end));
      try {
        await promised<QueryResult>((done) => connection.execute(query, done));
        if (MAY_CHANGE_SYNTAX.test(query.sql)) syntax = await askSyntax(connection, name);
      } catch (error) {
        if (!continueOnError || connection.state === 'lost') throw error;
        log.log('warn', messageOf(error));
      }
    }
    if (connection.state !== 'idle') {
      throw new IllegalTransactionStateError(`${file} left a transaction open, which was rolled back. Add a COMMIT.`);
    }
  });
}
