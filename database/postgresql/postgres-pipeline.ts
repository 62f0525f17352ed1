// Several statements in one exchange. After an error, the server skips the rest.
import type { BeanbatisError } from '../../support';
import { failed, promised } from '../driver';
import { isRepeatable } from '../pipeline';
import { newList } from '../young';
import { type Escort, Exchange, type Reply } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';
import type { Bound, Plan } from './postgres-plans';
import { type PostgresStatements, type Prepared, RUNS_WITH_OWN_PLAN, writeBind } from './postgres-statements';
import { type Wire, writeStatement } from './postgres-wire';

/** The answer to one run. Those of a batch live long, so it is no literal: see young.ts. */
export class Answer {
  constructor(
    readonly fields: Reply['fields'],
    readonly rows: Reply['rows'],
    readonly tag: Reply['tag'],
  ) {}
}

/** The answers to the first runs, and the error of the next one. */
export interface Outcome {
  readonly replies: readonly Answer[];
  readonly error: BeanbatisError | undefined;
}

const SET_SAVEPOINT: Escort = { before: ['SAVEPOINT beanbatis_pipeline'] };
const RELEASE = 'RELEASE SAVEPOINT beanbatis_pipeline';

/** In a transaction, it parses each of its statements anew, so that none can be stale. */
export class PostgresPipeline {
  readonly #link: PostgresLink;
  readonly #statements: PostgresStatements;
  readonly #runs: readonly Bound[];
  readonly #onProgress: () => void;
  /** The statement of each run. */
  readonly #steps: Prepared[] = [];
  /** The statements that are known to suit these runs. */
  readonly #current = new Map<Plan, Prepared>();
  readonly #startedAt = performance.now();
  #unnamed: Prepared | undefined;

  constructor(link: PostgresLink, statements: PostgresStatements, runs: readonly Bound[], onProgress: () => void) {
    this.#link = link;
    this.#statements = statements;
    this.#runs = runs;
    this.#onProgress = onProgress;
  }

  sendWrites(): Promise<Outcome> {
    return this.#send(false);
  }

  /** A run may be one that nobody will ask for. So that its failure aborts no transaction, there is a savepoint around them. */
  async sendReads(): Promise<Outcome> {
    const inTransaction = this.#link.state === 'open';
    if (!inTransaction) this.#reuseStatements();
    const outcome = await this.#send(inTransaction);
    if (inTransaction && isRepeatable(outcome.error)) {
      await this.#link.command(`ROLLBACK TO SAVEPOINT beanbatis_pipeline; ${RELEASE}`, this.#runs[0]!.query);
    }
    return outcome;
  }

  #reuseStatements(): void {
    for (const { plan, values } of this.#runs) {
      const kept = this.#statements.find(plan, values, this.#startedAt);
      if (!kept) return this.#current.clear();
      this.#current.set(plan, kept);
    }
  }

  #send(inSavepoint: boolean): Promise<Outcome> {
    const replies: Answer[] = [];
    const write = (wire: Wire): void => {
      this.#writeRuns(wire);
      if (inSavepoint) writeStatement(wire, RELEASE);
    };
    return promised((done) => {
      const exchange = new Exchange(this.#runs[0]!.query, 'sent', (reply) => {
        this.#settle(failed(reply));
        done({ replies, error: failed(reply) ? reply : undefined });
      });
      const takeAnswer = (): void => {
        const step = this.#steps[replies.length];
        if (!step) return;
        this.#statements.learn(step, exchange);
        replies.push(new Answer(exchange.fields, exchange.rows, exchange.tag));
        this.#expect(exchange, replies.length);
        this.#onProgress();
      };
      // Written in place, V8 would make the function in the old generation, from where it keeps all the rows alive.
      exchange.onAnswer = takeAnswer;
      this.#link.start(exchange, write, inSavepoint ? SET_SAVEPOINT : undefined);
      this.#expect(exchange, 0);
    });
  }

  #expect(exchange: Exchange, index: number): void {
    exchange.subject = this.#runs[index]?.query ?? exchange.subject;
    exchange.fields = this.#steps[index]?.fields;
    exchange.parameterTypes = this.#steps[index]?.parameterTypes;
    exchange.rows = newList();
  }

  #writeRuns(wire: Wire): void {
    for (const { query, plan, values } of this.#runs) {
      const prepared = this.#statementFor(wire, plan);
      this.#steps.push(prepared);
      writeBind(wire, prepared, values);
      wire.execute({});
      // A limit is for one statement, so each must be heard of when it ends. That costs the server a system call.
      if (query.timeoutMs || this.#link.silence.isLimited) wire.flush();
    }
  }

  #statementFor(wire: Wire, plan: Plan): Prepared {
    const current = this.#current.get(plan);
    if (current && this.#statements.has(current)) return current;
    if (this.#unnamed?.plan === plan && this.#unnamed.runs < RUNS_WITH_OWN_PLAN) return this.#unnamed;
    this.#statements.forget(plan);
    const prepared = this.#statements.prepare(wire, plan, this.#startedAt);
    if (prepared.name) this.#current.set(plan, prepared);
    else this.#unnamed = prepared;
    return prepared;
  }

  /** After a failure, a statement may be stale, or may never have been parsed. */
  #settle(hasFailed: boolean): void {
    const shareMs = (performance.now() - this.#startedAt) / this.#current.size;
    this.#statements.settle(hasFailed);
    for (const prepared of this.#current.values()) {
      if (hasFailed) this.#statements.forget(prepared.plan);
      else this.#statements.noteTime(prepared, shareMs);
    }
  }
}
