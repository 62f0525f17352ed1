// Which rows a discriminator gives to which case. Only its conversion knows that, so the column's values are read first.
import type { Dialect } from '../../database/dialect';
import type { ResultSet } from '../../database/query';
import { type Layout, valueOf } from '../results/layout';
import type { Discriminator, ResultMap } from '../results/result-map';
import { columnAt } from './page-sql';
import { listOf, type Piece } from './pieces';

/** For each discriminator: the cases that some row has, and the condition that finds those rows. */
export type Cases = ReadonlyMap<Discriminator, readonly (readonly [option: ResultMap, condition: Piece])[]>;

/** A text that is never null, and is equal only for values that are the same in every respect. */
const TAGS: Record<Dialect['name'], (name: string) => string> = {
  mysql: (name) => `coalesce(hex(cast(${name} as binary)), '-')`,
  postgresql: (name) => `format('%L', ${name}) collate "C"`,
  sqlite: (name) => `quote(${name})`,
};

/** A map, and those that its discriminators can choose. */
export function withCases(root: ResultMap): Set<ResultMap> {
  const maps = new Set([root]);
  for (const map of maps) map.discriminator?.cases.forEach((option) => maps.add(option));
  return maps;
}

/** `select` gives the rows for a select list over the columns of the paged statement. */
export async function findCases(
  root: ResultMap,
  layout: Layout,
  dialect: Dialect['name'],
  select: (list: string) => Promise<ResultSet>,
): Promise<Cases> {
  const cases = new Map<Discriminator, [ResultMap, Piece][]>();
  for (const { id, discriminator } of withCases(root)) {
    if (!discriminator) continue;
    const what = `the discriminator of ${id}`;
    const index = layout.require(discriminator.column, what);
    const source = layout.source(index, discriminator.target, what);
    const tag = TAGS[dialect](columnAt(index));
    // Some of PostgreSQL's types have no equality.
    const distinct = dialect === 'postgresql' ? 'distinct on (2)' : 'distinct';
    const { rows } = await select(`${distinct} ${columnAt(index)}, ${tag}`);

    const tags = new Map<ResultMap, string[]>();
    for (const [raw, text] of rows) {
      const value = valueOf(source, new Array<unknown>(index + 1).fill(raw));
      const option = discriminator.cases.get(String(value));
      if (option) tags.set(option, [...(tags.get(option) ?? []), String(text)]);
    }
    const isAmong = (texts: string[]): Piece => [`${tag} in (`, listOf(texts.map((value) => ({ value }))), ')'];
    cases.set(
      discriminator,
      [...tags].map(([option, texts]) => [option, isAmong(texts)]),
    );
  }
  return cases;
}
