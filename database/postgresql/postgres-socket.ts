// Node allocates 64 KB outside the heap for each read from a socket, which is a good part of a small query's cost.
import { Socket, type SocketConstructorOpts } from 'node:net';

/** One serves all sockets, since each read is handled before the next. */
const shared = Buffer.allocUnsafeSlow(65_536);

/** A socket for pg to connect. It reads into one buffer, which it copies until its reader is known to keep nothing of it. */
export class LendingSocket extends Socket {
  lends = false;

  constructor() {
    const callback = (length: number): boolean => {
      const bytes = shared.subarray(0, length);
      this.emit('data', this.lends ? bytes : Buffer.from(bytes));
      return true;
    };
    super({ onread: { buffer: shared, callback } } as SocketConstructorOpts);
  }
}
