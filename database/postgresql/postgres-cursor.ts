import { type Done, promised, type RowReader } from '../driver';
import { type Column, fetchSizeOf, type Query, type ResultSet } from '../query';
import type { PostgresBinder } from './postgres-binder';
import { Exchange, type Reply } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import type { PostgresRunner } from './postgres-runner';

/** The rows of a portal. One lives only in a transaction, so outside one the cursor has its own. */
export class PostgresCursor implements RowReader {
  readonly exclusive = false;
  readonly #link: PostgresLink;
  readonly #binder: PostgresBinder;
  readonly #runner: PostgresRunner;
  readonly #query: Query;
  readonly #portal: string;
  readonly #ownsTransaction: boolean;
  #fields: Reply['fields'];
  #columns: readonly Column[] | undefined;
  #hasEnded = false;

  constructor(link: PostgresLink, binder: PostgresBinder, runner: PostgresRunner, query: Query, portal: string) {
    this.#link = link;
    this.#binder = binder;
    this.#runner = runner;
    this.#query = query;
    this.#portal = portal;
    this.#ownsTransaction = link.state === 'idle';
  }

  async next(): Promise<ResultSet | undefined> {
    if (this.#hasEnded) return undefined;
    const { fields, rows, tag } = await (this.#columns ? promised<Reply>((done) => this.#fetch(done)) : this.#open());
    this.#fields = fields;
    this.#columns ??= await this.#binder.columnsOf(this.#query, fields);
    this.#hasEnded = tag !== undefined;
    return rows.length > 0 ? { columns: this.#columns, rows } : undefined;
  }

  async close(): Promise<void> {
    const link = this.#link;
    if (link.state === 'lost' || link.state === 'idle') return;
    if (this.#ownsTransaction) await link.command('COMMIT', this.#query);
    else await link.send(this.#query, (wire) => wire.close({ type: 'P', name: this.#portal }));
  }

  async #open(): Promise<Reply> {
    const query = this.#query;
    if (this.#ownsTransaction) await this.#runner.begin('BEGIN', query);
    return this.#runner.runInPortal(await this.#binder.bind(query), this.#portal, fetchSizeOf(query));
  }

  #fetch(done: Done<Reply>): void {
    const exchange = new Exchange(this.#query, 'sent', done);
    exchange.fields = this.#fields;
    this.#link.start(exchange, (wire) => wire.execute({ portal: this.#portal, rows: fetchSizeOf(this.#query) }));
  }
}
