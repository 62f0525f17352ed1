import { messageOf } from '../support/errors';
import type { DataSource } from './data-source';
import { promised } from './done';
import { log } from './log';
import { plainQuery, type QueryResult } from './query';
import { splitStatements } from './sql/split-statements';
import { IllegalTransactionStateError } from './transaction/errors';

export interface ScriptOptions {
  /** Names the script in errors. */
  readonly file: string;
  /** What stands between statements. The default is `;`. */
  readonly separator?: string | undefined;
  /** Logs a statement that fails, and goes on with the next. */
  readonly continueOnError?: boolean | undefined;
}

/** Runs an SQL script on one connection. Each statement commits by itself, unless the script says BEGIN. */
export async function runScript(dataSource: DataSource, script: string, options: ScriptOptions): Promise<void> {
  const { file, separator, continueOnError } = options;
  const target = dataSource.resolve();
  let line = 1;
  let counted = 0;
  const queries = splitStatements(script, target.dialect.name, separator || undefined).map(({ start, end }) => {
    line += script.slice(counted, start).split('\n').length - 1;
    counted = start;
    return plainQuery(`${file}:${line}`, script.slice(start, end));
  });

  await target.borrowOnce(file, async (connection) => {
    for (const query of queries) {
      try {
        await promised<QueryResult>((done) => connection.execute(query, done));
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
