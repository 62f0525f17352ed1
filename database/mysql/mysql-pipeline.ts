import type { Done } from '../driver';
import { statementError } from '../errors';
import { isRepeatable, type Pipeline } from '../pipeline';
import type { Zone } from '../time-zone';
import { classOfMysqlError, type MysqlError, NOT_READY } from './mysql-errors';
import type { MysqlLink } from './mysql-link';
import { executeCommand } from './mysql-parameters';
import { Answer } from './mysql-receiver';
import type { Form, MysqlSender } from './mysql-sender';

/** Only a prepared statement is sent this way, and only with values of the types that it was prepared for. */
export function sendPipeline(
  link: MysqlLink,
  sender: MysqlSender,
  zone: Zone,
  { runs, answers, onProgress }: Pipeline,
  done: Done,
): void {
  const { wire } = link;
  if (!wire) return done(undefined);
  const subject = runs[0]!;
  let failure: MysqlError | undefined;
  const noteFailure = (error: MysqlError): void => {
    // The server goes on after an error, and a deadlock must not hide behind a lesser one.
    if (!failure || !isRepeatable(statementError(classOfMysqlError(error), subject, error))) failure = error;
  };
  const finish = (): void => {
    if (failure) link.fail(failure);
    else if (link.finish()) done(undefined);
  };
  const send = (form: Form): void => {
    if (!('handle' in form) || !form.format || !wire.isFree) return finish();
    const fitting = [...runs.entries()].filter(([at, run]) => at === 0 || sender.statements.get(run) === form);
    wire.write(Buffer.concat(fitting.map(([, { values }]) => executeCommand(form.handle.id, values, zone))));
    let due = fitting.length;
    for (const [at] of fitting) {
      const answer: Answer = new Answer((error) => {
        if (error) noteFailure(error);
        else answers[at] = answer.resultSets[0];
        if (--due > 0) onProgress();
        // The server can confirm only of the last statement that it had not started on it.
        else if (failure?.errno === NOT_READY && fitting.length > 1) link.lose(failure);
        else finish();
      });
      wire.expect(answer, form.format);
    }
  };
  sender.start(subject, done, send);
}
