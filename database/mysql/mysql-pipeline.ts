import type * as mysql from 'mysql2';
import type { Done } from '../driver';
import { statementError } from '../errors';
import { isRepeatable, type Pipeline } from '../pipeline';
import { classOfMysqlError, type MysqlError } from './mysql-errors';
import type { ExecuteAll } from './mysql-internals';
import type { MysqlLink } from './mysql-link';
import type { MysqlSender } from './mysql-sender';
import type { PreparedStatement } from './mysql-statements';

/** After such text, even in a string, mysql2 asks for the character set, and would take the next run's rows for that. */
const MAY_SET_CHARSET = /\bset\b.*\b(?:names|charset|character)\b|character_set_client/is;

/** Only a prepared statement is sent this way, and only with values of the types that it was prepared for. */
export function sendPipeline(
  link: MysqlLink,
  sender: MysqlSender,
  executeAll: ExecuteAll,
  { runs, answers, onProgress }: Pipeline,
  done: Done,
): void {
  const subject = runs[0]!;
  if (MAY_SET_CHARSET.test(subject.sql)) return done(undefined);
  const finish = (): void => {
    if (link.finish()) done(undefined);
  };
  const send = (statement: PreparedStatement): void => {
    const fitting = [...runs.entries()].filter(([at, run]) => at === 0 || sender.statements.get(run) === statement);
    const lists = fitting.map(([, { values }]) => values);
    let due = fitting.length;
    let failure: MysqlError | undefined;
    executeAll(statement.handle, lists, (index, error, rows, fields) => {
      if (due === 0) return;
      // The server goes on after an error, and a deadlock must not hide behind a lesser one.
      if (error && (!failure || !isRepeatable(statementError(classOfMysqlError(error), subject, error)))) {
        failure = error;
      }
      if (!error) {
        const columns = statement.columns.columnsOf(fields as mysql.FieldPacket[]);
        answers[fitting[index]![0]] = { columns, rows: rows as unknown[][] };
      }
      due = error?.fatal ? 0 : due - 1;
      if (due > 0) onProgress();
      else if (failure) link.fail(error?.fatal ? error : failure);
      else finish();
    });
  };
  sender.start(subject, done, (form) => ('handle' in form ? send(form) : finish()));
}
