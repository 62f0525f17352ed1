import type { Dialect } from '../dialect';
import { type Batch, isRepeatable, type Pipeline } from '../pipeline';
import type { PostgresBinder } from './postgres-binder';
import { PostgresLateral } from './postgres-lateral';
import type { PostgresLink } from './postgres-link';
import { type Answer, type Outcome, PostgresPipeline } from './postgres-pipeline';
import type { Bound } from './postgres-plans';
import { mayCallSetConfig } from './postgres-pooler';
import { resultOf } from './postgres-results';
import type { PostgresStatements } from './postgres-statements';

/** Picks the queries that can share a round trip, and gives each its result. */
export class PostgresBulk {
  readonly #link: PostgresLink;
  readonly #binder: PostgresBinder;
  readonly #statements: PostgresStatements;
  readonly #lateral: PostgresLateral;
  readonly #isPooled: boolean;

  constructor(
    link: PostgresLink,
    binder: PostgresBinder,
    statements: PostgresStatements,
    dialect: Dialect,
    isPooled: boolean,
  ) {
    this.#link = link;
    this.#binder = binder;
    this.#statements = statements;
    this.#lateral = new PostgresLateral(statements, dialect);
    this.#isPooled = isPooled;
  }

  async read({ runs, answers, onProgress }: Pipeline): Promise<undefined> {
    const binder = this.#binder;
    const bound: Bound[] = [];
    for (const run of runs) {
      const next = binder.bindNow(run) ?? (await binder.bindIfAccepted(run));
      if (!next) break;
      bound.push(next);
    }
    if (bound.length === 0) return;
    for (const { fields = [], rows } of await this.#answersTo(bound, onProgress)) {
      answers.push({ columns: binder.knownColumns(fields) ?? (await binder.columnsOf(runs[0]!, fields)), rows });
    }
  }

  async #answersTo(runs: readonly Bound[], onProgress: () => void): Promise<readonly Answer[]> {
    const send = async (bound: readonly Bound[]): Promise<Outcome> => {
      const outcome = await new PostgresPipeline(this.#link, this.#statements, bound, onProgress).sendReads();
      if (outcome.error && !isRepeatable(outcome.error)) throw outcome.error;
      return outcome;
    };
    // A limit on time is for each run by itself.
    const mayJoin = !runs[0]!.query.timeoutMs && !this.#link.silence.isLimited;
    const joined = mayJoin ? this.#lateral.join(runs) : undefined;
    const answers = joined?.split(await send([joined.bound]));
    if (answers) return answers;

    const inquiry = mayJoin ? this.#lateral.inquiryAfter(runs) : undefined;
    const { replies } = await send(inquiry ? [...runs, ...inquiry.questions] : runs);
    inquiry?.hear(replies.slice(runs.length));
    return replies.slice(0, runs.length);
  }

  /** It ends before a write that takes a question to the server, whose error must not come before those of the others. */
  async write({ writes, results, onProgress }: Batch): Promise<undefined> {
    const binder = this.#binder;
    const bound: Bound[] = [];
    for (const write of writes) {
      const next = this.#isPooled && mayCallSetConfig(write) ? undefined : binder.bindNow(write);
      if (!next) break;
      bound.push(next);
    }
    if (bound.length === 0) return;
    const { replies, error } = await new PostgresPipeline(this.#link, this.#statements, bound, onProgress).sendWrites();
    if (error) binder.noteFailure(bound[replies.length] ?? bound[0]!, error);
    for (const [index, reply] of replies.entries()) {
      const { fields } = reply;
      const write = writes[index]!;
      // An aborted transaction answers no question about a column's type.
      const columns =
        fields && (binder.knownColumns(fields) ?? (error ? undefined : await binder.columnsOf(write, fields)));
      results.push(resultOf(write, bound[index]!, reply, columns));
    }
    if (error) throw error;
  }
}
