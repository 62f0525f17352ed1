/** The messages of the protocol's copy-in mode. */
export interface CopyWire {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
}

/** The server holds each message in memory whole. One need not end where a row does. */
const CHUNK_BYTES = 65_536;

export function sendRows(wire: CopyWire, rows: Buffer): void {
  for (let at = 0; at < rows.length; at += CHUNK_BYTES) wire.sendCopyFromChunk(rows.subarray(at, at + CHUNK_BYTES));
  wire.endCopyFrom();
}
