// Starting and ending a quick select costs the server more than running it. As a LATERAL subquery over an array of
// keys, it still runs for each key by itself, so a limit, an aggregate or a collation means what it did.
import type { Dialect } from '../dialect';
import { tokensOf } from '../sql/tokens';
import { newList } from '../young';
import { isMark, withMarksJoined } from './postgres-marks';
import { Answer, type Outcome } from './postgres-pipeline';
import type { Bound, Plan } from './postgres-plans';
import { LIFETIME_MS, type PostgresStatements, type Prepared, takes } from './postgres-statements';
import { arrayText, OID } from './postgres-values';
import type { Field } from './postgres-wire';

const MIN_RUNS = 20;
/** A slower select has nothing to gain. */
const QUICK_MS = 0.5;
const ARRAY_TYPES = new Map<number, number>([
  [OID.int4, OID.int4Array],
  [OID.int8, OID.int8Array],
  [OID.text, OID.textArray],
  [OID.varchar, OID.varcharArray],
  [OID.uuid, OID.uuidArray],
]);
/** How long the server is not asked again after it has refused a lateral form, as it does one with `max(?)`. */
const REST_MS = 600_000;
/**
 * In the plan of a lateral form. A hash table keeps the size that earlier keys gave it, and with that the order of its
 * rows would change. And compiling a query takes far longer than these selects do.
 */
const UNSUITABLE = /Hash|MixedAggregate|^JIT:/;

/**
 * A subquery has one plan for all keys, so the server must have chosen that for the select itself. Before version 14
 * it does not tell. And its limit on a statement's time would hold for all keys together.
 */
const QUESTION: Plan = {
  text: `SELECT name FROM pg_catalog.pg_prepared_statements s WHERE statement = $1
    AND pg_catalog.to_jsonb(s) ->> 'generic_plans' <> '0' AND pg_catalog.current_setting('statement_timeout') = '0'`,
  types: [OID.text],
  runsUntilNamed: Infinity,
};

function lateralPlan({ plan: { text }, parameterTypes = [] }: Prepared, { syntax }: Dialect): Plan | undefined {
  const types = parameterTypes.map((type) => ARRAY_TYPES.get(type));
  if (!types.every((type) => type !== undefined)) return undefined;
  let select = '';
  let position = 0;
  for (const token of withMarksJoined(tokensOf(text, syntax))) {
    if (!isMark(token) && token.text !== ';') continue;
    select += text.slice(position, token.start) + (isMark(token) ? `beanbatis_keys.beanbatis_${token.text}` : '');
    position = token.end;
  }
  // The planner does not look into a sub-select for the number of keys, which might make it compile the query.
  const arrays = types.map((_, at) => `pg_catalog.unnest((SELECT $${at + 1}))`);
  const names = types.map((_, at) => `beanbatis_${at + 1}`);
  // OFFSET keeps it from making an ordinary join, which could give the rows in another order.
  const lateral = `SELECT r.*, beanbatis_run FROM ROWS FROM (${arrays.join(', ')})
    WITH ORDINALITY beanbatis_keys (${names.join(', ')}, beanbatis_run),
    LATERAL (SELECT * FROM (${select}${text.slice(position)}\n) s OFFSET 0) r`;
  return { text: lateral, types, runsUntilNamed: 0 };
}

function isAlike(own: readonly Field[], lateral: readonly Field[]): boolean {
  const isSame = ({ name, dataTypeID }: Field, at: number): boolean =>
    lateral[at]!.name === name && lateral[at]!.dataTypeID === dataTypeID;
  return lateral.length === own.length + 1 && own.every(isSame);
}

/** One statement in place of a select's runs. */
export interface Joined {
  readonly bound: Bound;
  /** Gives the rows of each run, or nothing if the runs must be sent as they are. */
  split(outcome: Outcome): Answer[] | undefined;
}

export interface Inquiry {
  readonly questions: readonly Bound[];
  /** Takes the answers that came. */
  hear(answers: readonly Answer[]): void;
}

/** Knows which selects of one connection can have their runs sent as one statement. */
export class PostgresLateral {
  readonly #statements: PostgresStatements;
  readonly #dialect: Dialect;
  /** For each select that was asked about: its lateral form if it suits that, and until when this is believed. */
  readonly #verdicts = new WeakMap<Plan, { readonly lateral: Plan | undefined; readonly until: number }>();

  constructor(statements: PostgresStatements, dialect: Dialect) {
    this.#statements = statements;
    this.#dialect = dialect;
  }

  /** What to ask the server after these runs, and in the same exchange, if it is time to. */
  inquiryAfter(runs: readonly Bound[]): Inquiry | undefined {
    const { query, plan } = runs[0]!;
    const isDue = runs.length >= MIN_RUNS && performance.now() > (this.#verdicts.get(plan)?.until ?? 0);
    const earlier = isDue && this.#keptFor(runs);
    const lateral = earlier && lateralPlan(earlier, this.#dialect);
    if (!lateral) return undefined;
    const explanation = { ...lateral, text: `EXPLAIN ${lateral.text}`, runsUntilNamed: Infinity };
    const questions = [
      { query, plan: QUESTION, values: [plan.text] },
      { query, plan: explanation, values: lateral.types.map(() => '{}') },
    ];
    const hear: Inquiry['hear'] = ([names, steps]) => {
      const kept = this.#keptFor(runs);
      const isQuick = kept && kept.spentMs <= kept.runs * QUICK_MS;
      const isGeneric = isQuick && names?.rows.some(([name]) => name === kept.name);
      const suits = isGeneric && steps?.rows.every(([line]) => !UNSUITABLE.test(String(line)));
      const until = performance.now() + (names && !steps ? REST_MS : LIFETIME_MS);
      this.#verdicts.set(plan, { lateral: suits ? lateral : undefined, until });
    };
    return { questions, hear };
  }

  join(runs: readonly Bound[]): Joined | undefined {
    const { query, plan } = runs[0]!;
    const { lateral, until = 0 } = this.#verdicts.get(plan) ?? {};
    if (!lateral || runs.length < MIN_RUNS || performance.now() > until) return undefined;
    const { fields, parameterTypes } = this.#keptFor(runs) ?? {};
    if (!fields || !parameterTypes?.every((type, at) => ARRAY_TYPES.get(type) === lateral.types[at])) return undefined;
    const values = lateral.types.map((_, at) => arrayText(runs.map((run) => run.values[at] as string | null)));
    const split: Joined['split'] = ({ replies: [reply], error }) => {
      if (error || !reply?.fields || !isAlike(fields, reply.fields)) {
        this.#verdicts.set(plan, { lateral: undefined, until });
        return undefined;
      }
      const answers = runs.map(() => new Answer(fields, newList(), undefined));
      for (const row of reply.rows) answers[Number(row.pop()) - 1]!.rows.push(row);
      return answers;
    };
    return { bound: { query, plan: lateral, values }, split };
  }

  /** The named statement that can take all of them. */
  #keptFor(runs: readonly Bound[]): Prepared | undefined {
    const { plan, values } = runs[0]!;
    const kept = this.#statements.find(plan, values, performance.now());
    return kept && runs.every((run) => run.plan === plan && takes(kept, run.values)) ? kept : undefined;
  }
}
