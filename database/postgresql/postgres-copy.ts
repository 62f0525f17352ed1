import type { Wire } from './postgres-wire';

/** The server holds each message in memory whole. One need not end where a row does. */
const CHUNK_BYTES = 65_536;

/** Answers the server's request for the rows of a `COPY … FROM STDIN`. Only a script has any. */
export function writeCopyRows(wire: Wire, rows: Buffer | undefined): void {
  if (!rows) {
    wire.sendCopyFail('COPY FROM STDIN is not supported');
    return wire.sync();
  }
  for (let at = 0; at < rows.length; at += CHUNK_BYTES) wire.sendCopyFromChunk(rows.subarray(at, at + CHUNK_BYTES));
  wire.endCopyFrom();
}
