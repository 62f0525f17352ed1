import * as net from 'node:net';

/** The bytes may be overwritten once this returns. */
export type Read = (bytes: Buffer, length: number) => void;

/** Every socket reads into this, which saves a buffer and a stream's work for each read. */
const SHARED = Buffer.allocUnsafeSlow(64 * 1024);

const readers = new WeakMap<net.Socket, (read: Read) => void>();

/** Opens a socket that emits `data` like any other, until its reading is taken over. */
export function connectSocket(options: net.NetConnectOpts): net.Socket {
  let read: Read = (bytes, length) => socket.emit('data', Buffer.from(bytes.subarray(0, length)));
  const callback = (length: number): boolean => {
    read(SHARED, length);
    return true;
  };
  const socket = net.connect({ ...options, onread: { buffer: SHARED, callback } });
  readers.set(socket, (other) => {
    read = other;
  });
  return socket;
}

/** Gives all that the socket reads to `read`, in place of its one listener for `data`. Gives that listener. */
export function takeOver(socket: net.Socket, read: Read): (chunk: Buffer) => void {
  const [listener] = socket.listeners('data') as ((chunk: Buffer) => void)[];
  const setReader = readers.get(socket);
  if (setReader) setReader(read);
  else socket.on('data', (chunk: Buffer) => read(chunk, chunk.length)).off('data', listener!);
  return listener!;
}
