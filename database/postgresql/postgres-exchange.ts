// One batch of the protocol's messages, and what the server answers to it.
import type * as pg from 'pg';
import type { StatementText } from '../errors';
import { type CopyWire, sendRows } from './postgres-copy';

export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
  /** Both are 0 for an expression. */
  readonly tableID?: number;
  readonly columnID?: number;
}

/** What the server answered to a batch of messages. Values are text, as it sent them. */
export interface Reply {
  fields?: readonly Field[];
  /** Those of a statement that was described. */
  parameterTypes?: readonly number[];
  readonly rows: (string | null)[][];
  /** Such as `UPDATE 3`. A portal that has more rows gives none. */
  tag?: string;
}

/** The protocol's messages, which pg lets a custom query send. */
export interface Wire {
  query(text: string): void;
  parse(message: { text: string; types?: readonly number[] }): void;
  bind(message: { portal?: string; values?: readonly unknown[] }): void;
  describe(message: { type: 'S' | 'P'; name?: string }): void;
  execute(message: { portal?: string; rows?: number }): void;
  close(message: { type: 'P'; name: string }): void;
  flush(): void;
  sync(): void;
  sendCopyFail(reason: string): void;
}

/** Statements of ours that travel with a batch. Their answers are dropped. */
export interface Escort {
  /** They go first, and the batch runs only if they succeed. */
  readonly before: readonly string[];
  /** It runs however the batch ended. */
  readonly after?: string;
}

export interface Exchange {
  readonly subject: StatementText;
  readonly reply: Reply;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: Error) => void;
  error?: pg.DatabaseError;
  /** The rows for a `COPY … FROM STDIN`. */
  input?: Buffer;
  /** For a batch of several statements: called with the reply so far, as each ends. */
  onAnswer?: (reply: Reply) => void;
  /** A `question` changes nothing. A statement is `sent` until the server may have `started` on it. */
  progress: 'question' | 'sent' | 'started';
  /** How many answers to drop before the reply. */
  answersToDrop: number;
  hasAfter: boolean;
}

/** Adds a statement without parameters to a batch. */
export function writeStatement(wire: Wire, text: string): void {
  wire.parse({ text });
  wire.bind({});
  wire.execute({});
}

/** The exchange as a query that pg takes. It gathers the reply. */
export function submittable(exchange: Exchange, write: (wire: Wire) => void): pg.Submittable {
  const { reply } = exchange;
  const ignore = (): void => undefined;
  const handlers = {
    submit(connection: pg.Connection): void {
      connection.stream.cork();
      write(connection as unknown as Wire);
      connection.stream.uncork();
    },
    handleRowDescription({ fields }: { fields: Field[] }) {
      reply.fields = fields;
    },
    handleDataRow({ fields }: { fields: (string | null)[] }) {
      if (exchange.answersToDrop === 0) reply.rows.push(fields);
    },
    handleCommandComplete({ text }: { text: string }) {
      if (exchange.answersToDrop > 0) {
        exchange.answersToDrop--;
      } else {
        reply.tag = text;
        exchange.onAnswer?.(reply);
      }
    },
    handleEmptyQuery() {
      reply.tag = '';
    },
    handleError(error: pg.DatabaseError) {
      exchange.error ??= error;
    },
    handleCopyInResponse(wire: Wire & CopyWire): void {
      if (exchange.input) return sendRows(wire, exchange.input);
      wire.sendCopyFail('COPY FROM STDIN is not supported');
      wire.sync();
    },
    handleCopyData: ignore,
    handlePortalSuspended: ignore,
    handleReadyForQuery: ignore,
  };
  return handlers;
}
