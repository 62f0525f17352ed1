import { Answers } from './mysql-answers';
import type { ColumnCache } from './mysql-columns';
import type { Internals } from './mysql-internals';
import { PacketReader } from './mysql-packets';
import type { Receiver } from './mysql-receiver';
import { RowFormat } from './mysql-rows';
import { takeOver } from './mysql-socket';

/**
 * Our own use of a connection's socket, in turns with mysql2. It carries what is sent all the time, and mysql2 keeps
 * the login, preparing, and all that is rare. Bytes that no command of ours is waiting for go to mysql2.
 */
export class MysqlWire {
  readonly #internals: Internals;
  readonly #answers: Answers;

  /** `onBroken` is told when nothing more can be read. */
  constructor(internals: Internals, onBroken: (cause: unknown) => void) {
    this.#internals = internals;
    this.#answers = new Answers(internals);
    const packets = new PacketReader(this.#answers);
    let isBroken = false;
    const giveToMysql2 = takeOver(internals.stream, (bytes, length) => {
      if (isBroken) return;
      try {
        const taken = packets.read(bytes, length);
        if (taken < length) giveToMysql2(Buffer.from(bytes.subarray(taken, length)));
      } catch (error) {
        isBroken = true;
        onBroken(error);
      }
    });
  }

  /** After a change of the character set, mysql2 sends a select of its own, and only it can queue behind that. */
  get isFree(): boolean {
    return !this.#internals.isBusy;
  }

  formatFor(columns: ColumnCache): RowFormat {
    return new RowFormat(columns, this.#internals);
  }

  write(commands: Buffer): void {
    this.#internals.stream.write(commands);
  }

  /** Call for each command that was written, in order. */
  expect(receiver: Receiver, format?: RowFormat): void {
    this.#answers.expect(receiver, format);
  }
}
