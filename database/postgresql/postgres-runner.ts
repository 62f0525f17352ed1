import { type Done, failed, report } from '../driver';
import type { StatementText } from '../errors';
import type { PostgresBinder } from './postgres-binder';
import { sqlStateOf } from './postgres-errors';
import { type Escort, Exchange, type Reply } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import type { Bound } from './postgres-plans';
import type { HeldSettings } from './postgres-pooler';
import { type PostgresStatements, type Prepared, writeBind } from './postgres-statements';
import type { Wire } from './postgres-wire';

const GUARD = 'beanbatis_bind';
const SET_GUARD: Escort = { before: [`SAVEPOINT ${GUARD}`] };
const RELEASE_GUARD = `RELEASE SAVEPOINT ${GUARD}`;
const NO_SUCH_STATEMENT = '26000';
/** The classes of errors with which the server refuses to bind a statement that is out of date. */
const STALE = /^(?:0A|22|23|26|3F|42|XX)/;
/** The tags of statements after which a text may mean something else. */
const CHANGES_MEANINGS = /^(?:CREATE|ALTER|DROP|DEALLOCATE|DISCARD|DO)\b/;

/** `CREATE TABLE … AS` and `SELECT … INTO` have the tag of a select, but no result. */
function changesMeanings({ tag = '', fields }: Reply): boolean {
  return CHANGES_MEANINGS.test(tag) || (!fields && tag.startsWith('SELECT'));
}

/** Has a portal of its own, since the unnamed one holds the statement that is about to run. */
function writeRelease(wire: Wire): void {
  wire.parse({ text: RELEASE_GUARD });
  wire.bind({ portal: GUARD });
  wire.execute({ portal: GUARD });
  wire.close({ type: 'P', name: GUARD });
}

/** Runs single statements, on named ones where it can. One that has gone stale is replaced unnoticed. */
export class PostgresRunner {
  readonly #link: PostgresLink;
  readonly #binder: PostgresBinder;
  readonly #statements: PostgresStatements;
  /** Only behind a pooler. */
  readonly #held: HeldSettings | undefined;

  constructor(
    link: PostgresLink,
    binder: PostgresBinder,
    statements: PostgresStatements,
    held: HeldSettings | undefined,
  ) {
    this.#link = link;
    this.#binder = binder;
    this.#statements = statements;
    this.#held = held;
    link.onLiteralsChanged = () => statements.forgetAll();
  }

  begin(sql: string, subject: StatementText): Promise<Reply> {
    return this.#held ? this.#held.begin(sql, subject) : this.#link.command(sql, subject);
  }

  /** Always in the extended protocol, in which the text can hold only one statement. */
  run(bound: Bound, done: Done<Reply>): void {
    if (this.#held) return report(this.runInPortal(bound, '', 0), done);
    const now = performance.now();
    const kept = this.#statements.find(bound.plan, bound.values, now);
    if (kept) this.#runKept(kept, bound, now, done);
    else this.#runAnew(bound, now, done);
  }

  /** On a statement without a name. It stops after so many rows, unless that is 0. */
  async runInPortal(bound: Bound, portal: string, rows: number): Promise<Reply> {
    const { query, plan, values } = bound;
    try {
      return await (this.#held ?? this.#link).send(query, (wire) => {
        wire.parse(plan);
        wire.bind({ portal, values });
        wire.describe({ type: 'P', name: portal });
        wire.execute({ portal, rows });
      });
    } catch (error) {
      this.#binder.noteFailure(bound, error);
      throw error;
    }
  }

  #runAnew(bound: Bound, now: number, done: Done<Reply>): void {
    const { query, plan, values } = bound;
    const statements = this.#statements;
    let prepared: Prepared | undefined;
    const exchange = new Exchange(query, 'sent', (reply) => {
      statements.settle(failed(reply));
      if (failed(reply)) this.#binder.noteFailure(bound, reply);
      if (failed(reply)) statements.forget(plan);
      else if (changesMeanings(reply)) statements.forgetAll();
      else if (prepared?.name) statements.learn(prepared, reply);
      done(reply);
    });
    this.#link.start(exchange, (wire) => {
      prepared = statements.prepare(wire, plan, now);
      writeBind(wire, prepared, values);
      wire.execute({});
    });
  }

  /**
   * The server refuses a stale statement as it binds it, before anything has run. That would abort a transaction, so there
   * the binding stands in a savepoint. The run does not: a write in a savepoint would take a transaction id of its own.
   */
  #runKept(kept: Prepared, bound: Bound, now: number, done: Done<Reply>): void {
    const isGuarded = this.#link.state === 'open';
    const exchange: Exchange = new Exchange(bound.query, 'sent', (reply) => {
      const wasRefused = failed(reply) && exchange.progress === 'sent' && STALE.test(sqlStateOf(reply));
      if (wasRefused) return this.#replace(bound, sqlStateOf(reply), isGuarded, done);
      if (failed(reply)) this.#binder.noteFailure(bound, reply);
      this.#statements.noteTime(kept, performance.now() - now);
      done(reply);
    });
    exchange.fields = kept.fields;
    const write = (wire: Wire): void => {
      writeBind(wire, kept, bound.values);
      if (isGuarded) writeRelease(wire);
      wire.execute({});
    };
    this.#link.start(exchange, write, isGuarded ? SET_GUARD : undefined);
  }

  /** If the fault lies in the values, the new statement fails as the old one did. */
  #replace(bound: Bound, sqlState: string, isGuarded: boolean, done: Done<Reply>): void {
    if (sqlState === NO_SUCH_STATEMENT) this.#statements.forgetAll();
    else this.#statements.forget(bound.plan);
    const again = (): void => this.#runAnew(bound, performance.now(), done);
    if (!isGuarded) return again();
    this.#link.command(`ROLLBACK TO SAVEPOINT ${GUARD}; ${RELEASE_GUARD}`, bound.query).then(again, done);
  }
}
