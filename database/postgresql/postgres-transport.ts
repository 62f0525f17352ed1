// pg connects and logs in. After that we read and write its socket ourselves or, failing that, go through its queries.
import { Socket } from 'node:net';
import type * as pg from 'pg';
import { log } from '../log';
import { PostgresReader } from './postgres-reader';
import { LendingSocket } from './postgres-socket';
import type { Cell, Field, Listener, Notice, TransactionStatus, Transport, Wire, Write } from './postgres-wire';
import { PostgresWriter } from './postgres-writer';

/** Makes the transport of a client that has just logged in. */
export type OpenTransport = (client: pg.Client, listener: Listener) => Transport;

/** Whether pg reads plain bytes from a socket through one listener, so that no other reader is left without it. */
function canTakeOver({ DatabaseError }: typeof pg, stream: unknown): boolean {
  if (typeof DatabaseError !== 'function' || !(stream instanceof Socket)) return false;
  const hasOneReader = stream.listenerCount('data') === 1 && stream.listenerCount('readable') === 0;
  return hasOneReader && stream.readableFlowing === true && !stream.readableEncoding;
}

/** pg goes on watching the socket for errors and for its end. */
function takeOver(socket: Socket, reader: PostgresReader): Transport {
  const writer = new PostgresWriter();
  const [readerOfPg] = socket.listeners('data') as (() => void)[];
  socket.on('data', (chunk: Buffer) => reader.read(chunk)).off('data', readerOfPg!);
  if (socket instanceof LendingSocket) socket.lends = true;
  const send = (write: Write): void => {
    write(writer);
    const bytes = writer.take();
    if (bytes.length > 0 && socket.writable) socket.write(bytes);
  };
  return { start: send, add: send };
}

/** Each exchange is a custom query. pg's own cannot type parameters or read in steps, and use process-wide parsers. */
function throughPg(client: pg.Client, listener: Listener): Transport {
  const { connection } = client;
  const ignore = (): void => undefined;
  const add = (write: Write): void => {
    connection.stream.cork();
    write(connection as unknown as Wire);
    connection.stream.uncork();
  };
  const handlers = {
    handleRowDescription: ({ fields }: { fields: Field[] }) => listener.receiver?.onFields(fields),
    handleDataRow: ({ fields }: { fields: Cell[] }) => listener.receiver?.onRow(fields),
    handleCommandComplete: ({ text }: { text: string }) => listener.receiver?.onComplete(text),
    handleEmptyQuery: () => listener.receiver?.onComplete(''),
    handleError: (error: pg.DatabaseError) => listener.onError(error),
    handleCopyInResponse: () => listener.onCopyIn(),
    handleCopyData: ignore,
    handlePortalSuspended: ignore,
    handleReadyForQuery: ignore,
  };
  client.on('notice', (notice: Notice) => listener.receiver?.onNotice(notice));
  connection.on('bindComplete', () => listener.receiver?.onBound());
  connection.on('parameterDescription', ({ dataTypeIDs }: { dataTypeIDs: number[] }) => {
    listener.receiver?.onParameterTypes(dataTypeIDs);
  });
  connection.on('parameterStatus', ({ parameterName }: { parameterName: string }) => {
    listener.onSettingChanged(parameterName);
  });
  connection.on('readyForQuery', ({ status }: { status: TransactionStatus }) => listener.onReady(status));
  return { start: (write) => void client.query({ ...handlers, submit: () => add(write) }), add };
}

export function transportsOf(library: typeof pg): OpenTransport {
  let hasWarned = false;
  return (client, listener) => {
    const { stream } = client.connection;
    if (canTakeOver(library, stream)) {
      return takeOver(stream as Socket, new PostgresReader(listener, library.DatabaseError));
    }
    const problem = 'This version of pg does not read its socket as beanbatis expects';
    if (!hasWarned) log.log('warn', `${problem}, so its own queries are used, which is slower.`);
    hasWarned = true;
    return throughPg(client, listener);
  };
}
