import type { Dialect } from '../dialect';
import type { Query } from '../query';
import { sqlCache } from '../sql/sql-cache';
import type { Syntax } from '../sql/syntax';
import { tokensOf } from '../sql/tokens';
import { sqlStateOf } from './postgres-errors';
import type { PostgresLink } from './postgres-link';
import { naturalTypeOf, OID } from './postgres-values';

/** A statement as the server takes it: with `$1` marks, and a type for each. */
interface Plan {
  readonly text: string;
  readonly types: readonly number[];
  /** Its place in the cache. */
  readonly key?: string;
}

const MAX_PLANS = 2000;
const UNDETERMINED_TYPE = '42P18';
const NOT_A_PROCEDURE = '42809';
/** No such function or operator, or a column of another type. */
const TYPE_MISMATCHES = ['42883', '42804'];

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
function asFunctionCall(query: Query, types: readonly number[], syntax: Syntax): Plan {
  const isOut = (index: number): boolean => query.modes?.[index] === 'OUT';
  const text = numbered(query, syntax, isOut).replace(/^\s*call\s([^(]*\()\s*,?/i, 'select * from $1');
  return { text, types: types.map((type, index) => (isOut(index) ? OID.text : type)) };
}

/** An error in parsing would abort an open transaction, so there the attempt has a savepoint around it. */
async function tryToParse(link: PostgresLink, query: Query, plan: Plan): Promise<Error | undefined> {
  const inTransaction = link.state === 'open';
  try {
    await link.send(query, (wire) => {
      const run = (text: string): void => {
        if (!inTransaction) return;
        wire.parse({ text });
        wire.bind({});
        wire.execute({});
      };
      run('SAVEPOINT beanbatis_parse');
      wire.parse(plan);
      run('RELEASE SAVEPOINT beanbatis_parse');
    });
    return undefined;
  } catch (error) {
    if (!sqlStateOf(error).startsWith('42')) throw error;
    if (inTransaction) {
      await link.command('ROLLBACK TO SAVEPOINT beanbatis_parse; RELEASE SAVEPOINT beanbatis_parse', query);
    }
    return error as Error;
  }
}

/** The plan, with `text` for each parameter whose type the server cannot infer, as in `$1 is null`. Or the error. */
async function complete(link: PostgresLink, query: Query, { text, types: given }: Plan): Promise<Plan | Error> {
  const types = [...given];
  for (;;) {
    const error = await tryToParse(link, query, { text, types });
    if (!error) return { text, types };
    const index = Number(/\$(\d+)/.exec((error.cause as Error).message)?.[1]) - 1;
    if (sqlStateOf(error) !== UNDETERMINED_TYPE || types[index] !== OID.unknown) return error;
    types[index] = OID.text;
  }
}

/**
 * Leaves more types for the server to infer, if any are left: JavaScript has one kind of number and one of date, which
 * must also do for a smallint or a timestamp. Fractions come last, since one would not do for an inferred integer.
 */
function loosened(types: readonly number[]): number[] | undefined {
  const given = types.filter((type) => type !== OID.unknown && type !== OID.bytea && type !== OID.text);
  const exceptFractions = given.filter((type) => type !== OID.numeric);
  const dropped = new Set(exceptFractions.length > 0 ? exceptFractions : given);
  return dropped.size > 0 ? types.map((type) => (dropped.has(type) ? OID.unknown : type)) : undefined;
}

async function search(link: PostgresLink, query: Query, natural: Plan, syntax: Syntax): Promise<Plan | Error> {
  const found = await complete(link, query, natural);
  const state = sqlStateOf(found);
  if (state === NOT_A_PROCEDURE && /^\s*call\s/i.test(natural.text)) {
    return search(link, query, asFunctionCall(query, natural.types, syntax), syntax);
  }
  const types = TYPE_MISMATCHES.includes(state) ? loosened(natural.types) : undefined;
  return types ? search(link, query, { ...natural, types }, syntax) : found;
}

/**
 * Finds parameter types that the server accepts, once for each statement and kind of values. Statements stay
 * unnamed: then no change of the schema makes one stale, and a pooler such as PgBouncer can pass them on.
 */
export class PostgresPlans {
  readonly #plans = sqlCache<Plan>(MAX_PLANS);
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** For a statement that the server refuses with any types, it gives the natural ones, so that it fails as it is. */
  of(link: PostgresLink, query: Query): Plan | Promise<Plan> {
    const { syntax } = this.#dialect;
    const types = query.values.map(naturalTypeOf);
    if (types.length === 0 && !query.modes) return { text: withSingleMarks(query.sql, syntax), types };
    const key = `${types.join()} ${query.placeholders.join()} ${query.sql}`;
    return this.#plans.get(key) ?? this.#find(link, query, { text: numbered(query, syntax), types }, key);
  }

  /** Call when a plan has failed in a way that a change of the schema can cause. */
  forget({ key }: Plan): void {
    if (key !== undefined) this.#plans.delete(key);
  }

  async #find(link: PostgresLink, query: Query, natural: Plan, key: string): Promise<Plan> {
    const found = await search(link, query, natural, this.#dialect.syntax);
    if (!('types' in found)) return natural;
    const plan = { ...found, key };
    this.#plans.set(key, plan);
    return plan;
  }
}
