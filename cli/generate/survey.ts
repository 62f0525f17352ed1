import { DataAccessError } from '../../database/errors';
import type { Column } from '../../database/query';
import type { ParameterMapping } from '../../mapper/definitions';
import { groupBy, messageOf } from '../../support';
import type { Database } from '../analysis/database';
import type { Table } from '../analysis/schema';
import type { ParsedStatement } from '../analysis/statement-body';
import { variantsOf } from '../analysis/variants';
import { SqlText } from './sql-text';
import { placeOf, type ValuePlace } from './value-places';

/** A statement, and what its SQL and a database tell of it. */
export interface Survey extends ParsedStatement {
  /** The first has the most branches on. */
  readonly texts: readonly SqlText[];
  readonly places: ReadonlyMap<ParameterMapping | undefined, ValuePlace>;
  /** The real columns of a select. */
  readonly described: readonly Column[] | undefined;
  /** Why the database gave none. */
  readonly refusal: string | undefined;
}

function placesIn(texts: readonly SqlText[]): Survey['places'] {
  const places = new Map<ParameterMapping | undefined, ValuePlace>();
  for (const text of texts) {
    const { mappings, placeholders } = text.variant.bound;
    for (const [at, mapping] of mappings.entries()) {
      if (places.has(mapping)) continue;
      const index = text.tokens.findIndex(({ start }) => start === placeholders[at]);
      places.set(mapping, placeOf(text, index));
    }
  }
  return places;
}

async function describe(
  { body }: ParsedStatement,
  texts: readonly SqlText[],
  database: Database,
): Promise<Pick<Survey, 'described' | 'refusal'>> {
  let refusal: string | undefined;
  for (const { variant } of texts.filter((text) => text.variant.guesses.every(({ trust }) => trust !== 'none'))) {
    const outcome = await database.prepare(body, variant.bound);
    if (!(outcome instanceof DataAccessError)) {
      return { described: outcome.length > 0 ? outcome : undefined, refusal: undefined };
    }
    refusal ??= messageOf(outcome.cause ?? outcome).replace(/\s+/g, ' ');
  }
  return { described: undefined, refusal };
}

/** `schema` gains the tables that the statements name. */
export async function survey(
  statement: ParsedStatement,
  database: Database | undefined,
  schema: Map<string, Table>,
): Promise<Survey> {
  const texts = variantsOf(statement.body).map((variant) => new SqlText(variant, schema));
  for (const name of new Set(texts.flatMap(({ allTables }) => allTables.map((use) => use.name)))) {
    const table = await database?.schema.table(name);
    if (table) schema.set(name, table);
  }
  const hasColumns = database && statement.definition.kind === 'select' && !statement.body.isCall;
  const columns = hasColumns
    ? await describe(statement, texts, database)
    : { described: undefined, refusal: undefined };
  return { ...statement, texts, places: placesIn(texts), ...columns };
}

/** Gives `firstName` for the column FIRSTNAME, if the mappers write it so anywhere. */
export type Speller = (name: string, namespace: string) => string | undefined;

/** A namespace's own way comes first. */
export function spellerOf(surveys: readonly Survey[]): Speller {
  const spellings = surveys.flatMap(({ namespace, body, texts }) =>
    [
      ...body.references.flatMap(({ path }) => path),
      ...(texts[0]?.selectList().items ?? []).flatMap(({ label }) => label.split('.')),
    ]
      .filter((name) => /^[a-z]/.test(name))
      .map((name) => ({ namespace, name })),
  );
  const byName = groupBy(spellings, ({ name }) => name.toLowerCase());
  return (name, namespace) => {
    const found = byName.get(name.toLowerCase())?.filter((each) => /[A-Z]/.test(each.name)) ?? [];
    return (found.find((each) => each.namespace === namespace) ?? found[0])?.name;
  };
}
