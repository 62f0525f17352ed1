// Writes that share a round trip go as one text of several statements, since only there does the server stop at an
// error. Of prepared statements it would run each, and after a deadlock commit each by itself.
import { type Connection, type Done, failed, report } from '../driver';
import type { Batch } from '../pipeline';
import type { Query } from '../query';
import { sqlCache } from '../sql/sql-cache';
import type { Zone } from '../time-zone';
import { MORE_RESULTS } from './mysql-answers';
import { DEADLOCK, type MysqlError, SYNTAX_ERROR } from './mysql-errors';
import { joinedTextOf, leadingSmall } from './mysql-joined-text';
import { reportedKeys, resultOfWrite } from './mysql-keys';
import type { MysqlLink } from './mysql-link';
import { queryCommand } from './mysql-packets';
import { Answer } from './mysql-receiver';
import { syntaxOfQueries } from './mysql-text';
import type { MysqlWire } from './mysql-wire';

const MAX_STATEMENTS = 256;
/** COM_SET_OPTION. No other text than a batch's may hold several statements. */
const ALLOW_SEVERAL = Buffer.from([3, 0, 0, 0, 0x1b, 0, 0]);
const FORBID_SEVERAL = Buffer.from([3, 0, 0, 0, 0x1b, 1, 0]);

export class MysqlBatcher {
  readonly #connection: Connection;
  readonly #link: MysqlLink;
  readonly #zone: Zone;
  readonly #isSimple: (write: Query) => boolean;
  /** The SQL that has turned out to need its values bound. */
  readonly #bound = sqlCache<string>(MAX_STATEMENTS);

  /** `isSimple` tells whether the server has prepared a write, and its answer is all that is needed of it. */
  constructor(connection: Connection, link: MysqlLink, zone: Zone, isSimple: (write: Query) => boolean) {
    this.#connection = connection;
    this.#link = link;
    this.#zone = zone;
    this.#isSimple = isSimple;
  }

  execute(batch: Batch, maxPacketBytes: number, done: Done): void {
    const { wire } = this.#link;
    const writes = wire ? leadingSmall(batch.writes, maxPacketBytes, (write) => this.#mayJoin(write)) : [];
    if (!wire || writes.length < 2) return done(undefined);
    report(syntaxOfQueries(this.#connection, writes, this.#zone), (syntax) => {
      if (failed(syntax)) return done(syntax);
      const { text, count } = joinedTextOf(writes, syntax, this.#zone);
      if (count < writes.length) this.#bound.set(writes[count]!.sql, '');
      if (count < 2 || !wire.isFree) return done(undefined);
      const joined = { ...batch, writes: writes.slice(0, count) };
      if (this.#link.start(writes[0]!, done)) this.#send(wire, text, joined, done);
    });
  }

  #mayJoin(write: Query): boolean {
    return !this.#bound.has(write.sql) && this.#isSimple(write);
  }

  #send(wire: MysqlWire, text: string, { writes, results, onProgress }: Batch, done: Done): void {
    const link = this.#link;
    let isAllowed = false;
    let hasAnnouncedMore = false;
    let failure: MysqlError | undefined;
    // On Galera, any command may be the one to learn that the transaction has been rolled back.
    const noteDeadlock = (error: MysqlError | undefined): void => {
      if (error?.errno === DEADLOCK) failure = error;
    };
    const allowed = new Answer((error) => {
      isAllowed = !error;
      noteDeadlock(error);
    });
    const written = new Answer((error) => {
      const next = writes[results.length];
      // It has not run. Either it takes no literal where it takes a placeholder, or a proxy takes no such text.
      if (next && error?.errno === SYNTAX_ERROR) this.#bound.set(next.sql, '');
      else if (error) failure ??= error;
      // After an interruption the rest are simply still to be sent. Otherwise the text was not read as it was meant.
      else if (next && !hasAnnouncedMore) link.lose(new Error('the server left a write of a batch unanswered'));
    });
    written.onOk = (ok) => {
      const write = writes[results.length]!;
      link.noteStatus(ok);
      hasAnnouncedMore = (ok.serverStatus & MORE_RESULTS) !== 0;
      results.push(resultOfWrite(ok, write.keyColumns && reportedKeys(write, ok)));
      link.moveOnTo(writes[results.length] ?? write);
      onProgress();
    };
    const finish = (): void => {
      if (failure) link.fail(failure);
      else if (link.finish()) done(undefined);
    };
    const forbidden = new Answer((error) => {
      if (!error || !isAllowed) return finish();
      // A connection that still takes several statements must not serve on.
      if (error.errno !== DEADLOCK || failure?.errno === DEADLOCK) return link.lose(error);
      failure = error;
      wire.write(FORBID_SEVERAL);
      wire.expect(forbidden);
    });
    wire.write(Buffer.concat([ALLOW_SEVERAL, queryCommand(text), FORBID_SEVERAL]));
    for (const answer of [allowed, written, forbidden]) wire.expect(answer);
  }
}
