// One batch of the protocol's messages, and what the server answers to it.
import type * as pg from 'pg';
import type { Done } from '../driver';
import type { StatementText } from '../errors';
import { newList } from '../young';
import { unconfirmedCommitError } from './postgres-errors';
import type { Cell, Field, Notice, Receiver } from './postgres-wire';

export interface Reply<Value = Cell> {
  readonly fields: readonly Field[] | undefined;
  /** Those of a statement that was described. */
  readonly parameterTypes: readonly number[] | undefined;
  readonly rows: Value[][];
  /** Such as `UPDATE 3`. A portal that has more rows gives none. */
  readonly tag: string | undefined;
}

/** The reply to SQL of ours, whose values are all text. */
export type TextReply = Reply<string | null>;

/** Statements of ours that travel with a batch. Their answers are dropped. */
export interface Escort {
  /** They go first, and the batch runs only if they succeed. */
  readonly before: readonly string[];
  /** It runs however the batch ended. */
  readonly after?: string;
}

export class Exchange implements Reply, Receiver {
  fields: readonly Field[] | undefined;
  parameterTypes: readonly number[] | undefined;
  rows = newList<Cell[]>();
  tag: string | undefined;
  error: pg.DatabaseError | undefined;
  /** Whether integers, too, are to stay text. */
  wantsText = false;
  /** How many answers to drop before the reply. */
  answersToDrop = 0;
  /** Whether its escort's last statement is still to be answered. */
  hasAfter = false;
  /** The rows for a `COPY … FROM STDIN`. */
  input: Buffer | undefined;
  /** For a batch of several statements: called as each ends. */
  onAnswer: (() => void) | undefined;

  constructor(
    /** What an error is about. */
    public subject: StatementText,
    /** A `question` changes nothing. A statement is `sent` until the server may have `started` on it. */
    public progress: 'question' | 'sent' | 'started',
    /** Called when the state of the transaction is known, which an error does not yet tell. */
    readonly done: Done<Reply>,
  ) {}

  get typedFields(): readonly Field[] | undefined {
    return this.wantsText || this.answersToDrop > 0 ? undefined : this.fields;
  }

  onBound(): void {
    if (this.progress === 'sent' && this.answersToDrop === 0) this.progress = 'started';
  }

  onParameterTypes(types: number[]): void {
    this.parameterTypes = types;
  }

  onFields(fields: Field[]): void {
    this.fields = fields;
  }

  onRow(row: Cell[]): void {
    if (this.answersToDrop === 0) this.rows.push(row);
  }

  onComplete(tag: string): void {
    if (this.answersToDrop > 0) {
      this.answersToDrop--;
    } else {
      this.tag = tag;
      this.onAnswer?.();
    }
  }

  onNotice(notice: Notice): void {
    this.error ??= unconfirmedCommitError(notice);
  }
}
