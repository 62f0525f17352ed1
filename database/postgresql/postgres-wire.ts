// The protocol's messages, as far as they are used after the login.
import type * as pg from 'pg';

export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
  /** Both are 0 for an expression. */
  readonly tableID?: number;
  readonly columnID?: number;
}

/** The text that the server sent or, for an integer, perhaps its number. */
export type Cell = string | number | null;

/** A string goes as text, and a Buffer as binary. */
export type Parameter = string | Buffer | null;

export type TransactionStatus = 'I' | 'T' | 'E';

/** A warning, or a lesser message of the server's. */
export interface Notice {
  readonly severity?: string | undefined;
  readonly code?: string | undefined;
  readonly message?: string | undefined;
  readonly detail?: string | undefined;
  /** The server's own function that raised it. */
  readonly routine?: string | undefined;
}

/** What a client sends. The methods are those of pg's own connection, which can stand in for our writer. */
export interface Wire {
  query(text: string): void;
  parse(message: { name?: string; text: string; types?: readonly number[] }): void;
  bind(message: { portal?: string; statement?: string; values?: readonly Parameter[] }): void;
  describe(message: { type: 'S' | 'P'; name?: string }): void;
  execute(message: { portal?: string; rows?: number }): void;
  close(message: { type: 'S' | 'P'; name: string }): void;
  flush(): void;
  sync(): void;
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
  sendCopyFail(reason: string): void;
}

export type Write = (wire: Wire) => void;

/** Takes the answers to statements. */
export interface Receiver {
  /** Those of the coming rows, if their integers are wanted as numbers. */
  readonly typedFields: readonly Field[] | undefined;
  onBound(): void;
  onParameterTypes(types: number[]): void;
  onFields(fields: Field[]): void;
  onRow(row: Cell[]): void;
  /** `tag` is such as `UPDATE 3`. */
  onComplete(tag: string): void;
  onNotice(notice: Notice): void;
}

/** Takes what concerns the connection. */
export interface Listener {
  /** There is none while nothing has been asked. */
  readonly receiver: Receiver | undefined;
  onError(error: pg.DatabaseError): void;
  onCopyIn(): void;
  /** The server reports only a few, such as `TimeZone`. */
  onSettingChanged(name: string): void;
  onReady(status: TransactionStatus): void;
  /** Nothing more can be read. */
  onBroken(cause: unknown): void;
}

/** Carries messages both ways. */
export interface Transport {
  /** Begins an exchange, which lasts until the server is ready. */
  start(write: Write): void;
  /** Adds to the exchange that is under way. */
  add(write: Write): void;
}

/** Adds a statement without parameters to a batch. */
export function writeStatement(wire: Wire, text: string): void {
  wire.parse({ text });
  wire.bind({});
  wire.execute({});
}
