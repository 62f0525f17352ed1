import { isAscii } from 'node:buffer';
import { countLines, located, messageOf } from '../support';
import type { DataSource } from './data-source';
import type { Dialect } from './dialect';
import { askSyntax, type Connection, promised } from './driver';
import { BadSqlGrammarError, IllegalTransactionStateError } from './errors';
import { log } from './log';
import { plainQuery, type QueryResult } from './query';
import type { Script } from './script/read-script';
import { type Step, stepsOf } from './script/steps';

interface ScriptOptions {
  /** What stands between statements. The default is `;`. */
  readonly separator?: string;
  /** Logs a statement that fails, and goes on with the next. */
  readonly continueOnError?: boolean;
  /** The offsets of statements that are not run. */
  readonly skipped?: ReadonlySet<number>;
}

const MAY_CHANGE_SYNTAX = /sql_mode|standard_conforming_strings|^(?:reset|discard) all/i;

function runStep(connection: Connection, { file, text, bytesOf }: Script, step: Step, line: number): Promise<unknown> {
  const id = `${file}:${line}`;
  if (step.problem) throw new BadSqlGrammarError(located({ file, line }, step.problem), { statementId: id });
  const bytes = bytesOf?.(step.start, step.end);
  const query = plainQuery(id, bytes?.toString() ?? text.slice(step.start, step.end));
  if (step.rows !== undefined && connection.copyIn) return connection.copyIn(query, Buffer.from(step.rows));
  if (bytes && !isAscii(bytes) && connection.executeBytes) return connection.executeBytes(query, bytes);
  return promised<QueryResult>((done) => connection.execute(query, done));
}

/** Runs the statements of a script on a connection, in whatever transaction that is in. */
export async function runSteps(
  connection: Connection,
  dialect: Dialect['name'],
  script: Script,
  { separator, continueOnError, skipped }: ScriptOptions,
): Promise<void> {
  const { text } = script;
  let syntax = await askSyntax(connection, dialect);
  let line = 1;
  let counted = 0;
  for (const step of stepsOf(text, () => syntax, separator || undefined)) {
    if (skipped?.has(step.start)) continue;
    line += countLines(text, counted, step.start);
    counted = step.start;
    try {
      await runStep(connection, script, step, script.lineInFile?.(line) ?? line);
      if (MAY_CHANGE_SYNTAX.test(text.slice(step.start, step.end))) syntax = await askSyntax(connection, dialect);
    } catch (error) {
      if (!continueOnError || connection.state === 'lost') throw error;
      log.log('warn', messageOf(error));
    }
  }
}

/** Runs an SQL script on one connection. Each statement commits by itself, unless the script says BEGIN. */
export async function runScript(dataSource: DataSource, script: Script, options: ScriptOptions): Promise<void> {
  const { file } = script;
  const target = dataSource.resolve();
  await target.borrowOnce(file, async (connection) => {
    await runSteps(connection, target.dialect.name, script, options);
    if (connection.state !== 'idle') {
      throw new IllegalTransactionStateError(`${file} left a transaction open, which was rolled back. Add a COMMIT.`);
    }
  });
}
