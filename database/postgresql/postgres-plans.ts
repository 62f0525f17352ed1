import { isDeepStrictEqual } from 'node:util';
import type * as pg from 'pg';
import type { Dialect } from '../dialect';
import type { Query } from '../query';
import { sqlCache } from '../sql/sql-cache';
import type { Syntax } from '../sql/syntax';
import { keyword, tokensOf } from '../sql/tokens';
import type { Zone } from '../time-zone';
import { sqlStateOf } from './postgres-errors';
import type { PostgresLink } from './postgres-link';
import { typeOfNull } from './postgres-nulls';
import { type Attempt, type Draft, mend, type Search } from './postgres-search';
import { bindValue, naturalTypeOf, OID } from './postgres-values';
import { type Parameter, writeStatement } from './postgres-wire';

export interface Plan extends Draft {
  /** Its place in the cache. */
  readonly key?: string;
  /** The plan from which it differs in some types, for one run. */
  readonly variantOf?: Plan;
  /** How many more times the pool is to send it without a name. */
  runsUntilNamed: number;
}

/** A query as it goes on the wire. */
export interface Bound {
  /** With the RETURNING clause for its keys. */
  readonly query: Query;
  readonly plan: Plan;
  readonly values: readonly Parameter[];
}

/** A plan, and what it was found for. */
interface Entry {
  readonly plan: Plan;
  readonly types: readonly number[];
  readonly placeholders: readonly number[];
}

const MAX_PLANS = 2000;
/** The first words of the statements that the server plans. A name saves the others nothing. */
const PLANNED = ['select', 'insert', 'update', 'delete', 'merge', 'with', 'values', 'table', '('];
const MOMENT = /\b(?:now|today|tomorrow|yesterday)\b/i;
const CONFLICT = /\bconflict\b/i;
const NOT_A_PROCEDURE = '42809';
/** The classes of errors that are about the statement's text, and not about the server or the transaction. */
const REFUSALS = /^(?:42|22|0A)/;

/** For JDBC, the `?` of an operator has to be written twice. */
function withSingleMarks(text: string, syntax: Syntax): string {
  if (!text.includes('??')) return text;
  let result = '';
  let position = 0;
  for (const { kind, start } of tokensOf(text, syntax)) {
    if (kind !== 'symbol' || start < position || !text.startsWith('??', start)) continue;
    result += text.slice(position, start + 1);
    position = start + 2;
  }
  return result + text.slice(position);
}

/** The spaces keep a mark apart from a word that it follows or precedes, as in `limit?`. */
function numbered(
  { sql, placeholders }: Query,
  syntax: Syntax,
  omit: (index: number) => boolean = () => false,
): string {
  let text = '';
  let position = 0;
  placeholders.forEach((offset, index) => {
    const before = sql.slice(position, offset);
    text += omit(index) ? before.replace(/,\s*$/, '') : `${before} $${index + 1} `;
    position = offset + 1;
  });
  return withSingleMarks(text + sql.slice(position), syntax);
}

/** JDBC's `{call f(…)}` also calls a function, whose OUT parameters are columns and not arguments. */
function asFunctionCall(query: Query, types: readonly number[], syntax: Syntax): Draft {
  const isOut = (index: number): boolean => query.modes?.[index] === 'OUT';
  const text = numbered(query, syntax, isOut).replace(/^\s*call\s([^(]*\()\s*,?/i, 'select * from $1');
  return { text, types: types.map((type, index) => (isOut(index) ? OID.text : type)) };
}

/** An error in parsing would abort an open transaction, so there the attempt has a savepoint around it. */
async function tryToParse(link: PostgresLink, query: Query, draft: Draft): Promise<Attempt> {
  const inTransaction = link.state === 'open';
  try {
    await link.ask(query, (wire) => {
      if (inTransaction) writeStatement(wire, 'SAVEPOINT beanbatis_parse');
      wire.parse(draft);
      if (inTransaction) writeStatement(wire, 'RELEASE SAVEPOINT beanbatis_parse');
    });
    return { ...draft, error: undefined };
  } catch (error) {
    if (!REFUSALS.test(sqlStateOf(error))) throw error;
    if (inTransaction) {
      await link.command('ROLLBACK TO SAVEPOINT beanbatis_parse; RELEASE SAVEPOINT beanbatis_parse', query);
    }
    return { ...draft, error: (error as Error).cause as pg.DatabaseError };
  }
}

async function attempt(search: Search, query: Query, types: readonly number[]): Promise<Attempt> {
  const text = numbered(query, search.syntax);
  const found = await mend(search, await search.parse({ text, types }));
  if (found.error?.code !== NOT_A_PROCEDURE || !/^\s*call\s/i.test(text)) return found;
  return mend(search, await search.parse(asFunctionCall(query, found.types, search.syntax)));
}

function suits({ twins }: Plan, { values }: Query): boolean {
  return !twins || twins.every(([first, second]) => isDeepStrictEqual(values[first], values[second]));
}

/** The server turns a literal such as `'now'` into a constant, which a named statement would keep. */
function readsClockWhenParsed(sql: string, syntax: Syntax): boolean {
  return MOMENT.test(sql) && tokensOf(sql, syntax).some(({ kind, text }) => kind === 'string' && MOMENT.test(text));
}

/** Only a plan for the values finds the index of `ON CONFLICT (a) WHERE b = ?`. A named statement's later plans have none. */
function hasValueInConflictTarget({ sql, placeholders }: Query, syntax: Syntax): boolean {
  if (!CONFLICT.test(sql)) return false;
  const tokens = tokensOf(sql, syntax);
  const actions = tokens.filter((token) => keyword(token) === 'do');
  return tokens.some((token, index) => {
    if (keyword(token) !== 'on' || keyword(tokens[index + 1]) !== 'conflict') return false;
    const end = actions.find(({ start }) => start > token.start)?.start ?? 0;
    return placeholders.some((offset) => offset > token.start && offset < end);
  });
}

function typesOf(query: Query): number[] {
  return query.values.map((value, index) => (value === null ? typeOfNull(query, index) : naturalTypeOf(value)));
}

function keyOf({ placeholders, sql }: Query, types: readonly number[]): string {
  return `${types.join()} ${placeholders.join()} ${sql}`;
}

function areEqual(first: readonly number[], second: readonly number[]): boolean {
  return first.length === second.length && first.every((number, index) => number === second[index]);
}

/** Finds parameter types that the server accepts, once for each statement and kind of values. */
export class PostgresPlans {
  readonly #entries = sqlCache<Entry>(MAX_PLANS);
  /** The last one for each text, which is found without making a key. */
  readonly #latest = sqlCache<Entry>(MAX_PLANS);
  readonly #dialect: Dialect;
  readonly #zone: Zone;
  readonly #unnamedRuns: number;

  /** Each statement is sent `unnamedRuns` times without a name. */
  constructor(dialect: Dialect, zone: Zone, unnamedRuns: number) {
    this.#dialect = dialect;
    this.#zone = zone;
    this.#unnamedRuns = unnamedRuns;
  }

  /** Gives nothing if the server has to be asked. */
  known(query: Query): Plan | undefined {
    const { sql, placeholders } = query;
    const types = typesOf(query);
    const isPlain = types.length === 0 && !query.modes;
    if (isPlain && query.unprepared) return this.#asWritten(query, Infinity);
    let entry = this.#latest.get(sql);
    if (!entry || !areEqual(entry.types, types) || !areEqual(entry.placeholders, placeholders)) {
      entry = this.#entries.get(keyOf(query, types));
      if (!entry && isPlain) entry = { plan: this.#asWritten(query, this.#unnamedRunsOf(query)), types, placeholders };
      if (entry) this.#latest.set(sql, entry);
    }
    return entry && suits(entry.plan, query) ? entry.plan : undefined;
  }

  /** For a statement that the server refuses with any types, it gives those that show the real fault when it is run. */
  of(link: PostgresLink, query: Query): Plan | Promise<Plan> {
    return this.known(query) ?? this.#find(link, query, typesOf(query));
  }

  /** Call when a plan has failed in a way that a change of the schema can cause. */
  forget({ query, plan }: Bound): void {
    const { key } = plan.variantOf ?? plan;
    if (key !== undefined) this.#entries.delete(key);
    this.#latest.delete(query.sql);
  }

  #asWritten({ sql }: Query, runsUntilNamed: number): Plan {
    return { text: withSingleMarks(sql, this.#dialect.syntax), types: [], runsUntilNamed };
  }

  #unnamedRunsOf(query: Query): number {
    const { syntax } = this.#dialect;
    const [first] = tokensOf(query.sql, syntax, 1);
    if (!PLANNED.includes(keyword(first))) return Infinity;
    const mustBeParsedAnew = readsClockWhenParsed(query.sql, syntax) || hasValueInConflictTarget(query, syntax);
    return mustBeParsedAnew ? Infinity : this.#unnamedRuns;
  }

  async #find(link: PostgresLink, query: Query, types: readonly number[]): Promise<Plan> {
    const { values } = query;
    const search: Search = {
      syntax: this.#dialect.syntax,
      parse: (draft) => tryToParse(link, query, draft),
      valueAt: (index) => JSON.stringify(bindValue(values[index], this.#zone)),
    };
    let found = await attempt(search, query, types);
    // A jdbcType that does not fit, such as that of the items of `any(#{ids})`, must not fail a statement.
    if (found.error && types.some((type, index) => values[index] === null && type !== OID.unknown)) {
      found = await attempt(search, query, values.map(naturalTypeOf));
    }
    if (found.error) return { ...found, runsUntilNamed: Infinity };
    const plan = { ...found, key: keyOf(query, types), runsUntilNamed: this.#unnamedRunsOf(query) };
    const entry = { plan, types, placeholders: query.placeholders };
    this.#entries.set(plan.key, entry);
    this.#latest.set(query.sql, entry);
    return plan;
  }
}
