import type { Dialect } from '../dialect';
import { DataAccessResourceFailureError, QueryTimeoutError, statementError, type StatementText } from '../errors';
import type { Column, Query } from '../query';
import type { Zone } from '../time-zone';
import type { Lookup, PostgresColumns } from './postgres-columns';
import { sqlStateOf } from './postgres-errors';
import type { PostgresKeys } from './postgres-keys';
import type { PostgresLink } from './postgres-link';
import type { Bound, Plan, PostgresPlans } from './postgres-plans';
import { bindToKnownTargets, bindToTargets, forgetTargets, needsTargets, targetsOf } from './postgres-targets';
import { bindValue } from './postgres-values';
import { type Field, writeStatement } from './postgres-wire';

/** What all connections of one pool know. */
export interface PoolKnowledge {
  readonly dialect: Dialect;
  readonly zone: Zone;
  readonly plans: PostgresPlans;
  readonly columns: PostgresColumns;
  readonly keys: PostgresKeys;
}

const MAX_LOOKUPS = 3;

function withSql(query: Query, sql: string): Query {
  return sql === query.sql ? query : { ...query, sql };
}

/** Finds a query's text, types, values and columns. What takes a question to the server is asked once for the pool. */
export class PostgresBinder {
  readonly #link: PostgresLink;
  readonly #shared: PoolKnowledge;

  constructor(link: PostgresLink, shared: PoolKnowledge) {
    this.#link = link;
    this.#shared = shared;
  }

  /** Gives nothing if the server has to be asked, or a value is refused. */
  bindNow(given: Query): Bound | undefined {
    const { plans, keys, zone } = this.#shared;
    const sql = given.keyColumns ? keys.known(given) : given.sql;
    if (sql === undefined) return undefined;
    const query = withSql(given, sql);
    const plan = plans.known(query);
    if (!plan) return undefined;
    return needsTargets(query, plan) ? bindToKnownTargets(query, plan, zone) : this.#bindPlainly(query, plan);
  }

  async bind(given: Query): Promise<Bound> {
    const { plans, keys, columns, zone } = this.#shared;
    const query = given.keyColumns ? withSql(given, await keys.withReturning(given, this.#lookUp(given))) : given;
    const plan = await plans.of(this.#link, query);
    if (!needsTargets(query, plan)) return this.#bindPlainly(query, plan);
    try {
      return bindToTargets(query, plan, await targetsOf(this.#link, query, plan, columns, this.#lookUp(query)), zone);
    } catch (error) {
      this.noteFailure({ query, plan, values: [] }, error);
      throw error;
    }
  }

  /** Gives nothing where asking the server would end in an error, or might. */
  async bindIfAccepted(query: Query): Promise<Bound | undefined> {
    await this.#shared.plans.of(this.#link, query);
    return this.bindNow(query);
  }

  knownColumns(fields: readonly Field[]): readonly Column[] | undefined {
    return this.#shared.columns.known(fields);
  }

  columnsOf(subject: StatementText, fields: readonly Field[] = []): Promise<readonly Column[]> {
    return this.#shared.columns.of(fields, this.#lookUp(subject));
  }

  /** Outside a transaction the statement has committed, so a cancel that was meant for it has come too late. */
  async columnsAfterRun(subject: StatementText, fields?: readonly Field[]): Promise<readonly Column[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.columnsOf(subject, fields);
      } catch (cause) {
        if (this.#link.state !== 'idle') throw cause;
        if (cause instanceof QueryTimeoutError && attempt < MAX_LOOKUPS) continue;
        const reason = new Error('it has taken effect, but the types of its columns could not be looked up.', {
          cause,
        });
        throw statementError(DataAccessResourceFailureError, subject, reason);
      }
    }
  }

  /** Forgets what a change of the schema, which may be behind this error, would have made wrong. */
  noteFailure(bound: Bound, error: unknown): void {
    const { query, plan } = bound;
    forgetTargets(plan.variantOf ?? plan);
    if (!sqlStateOf(error).startsWith('42')) return;
    this.#shared.plans.forget(bound);
    if (query.keyColumns) this.#shared.keys.forget();
  }

  #lookUp(subject: StatementText): Lookup {
    return async (sql) => (await this.#link.ask(subject, (wire) => writeStatement(wire, sql))).rows;
  }

  #bindPlainly(query: Query, plan: Plan): Bound {
    const { zone } = this.#shared;
    return { query, plan, values: query.values.map((value) => bindValue(value, zone)) };
  }
}
