// SQL that tells the parents of a join apart exactly as the merging of its rows does.
import type { Dialect } from '../../database/dialect';
import { assignmentsOf } from '../results/assignments';
import type { Layout } from '../results/layout';
import { allMappings, type JoinMapping, type ResultMap } from '../results/result-map';
import { identityOf } from '../results/row-reader';
import type { Cases } from './cases';
import { columnAt, ROW_NUMBER } from './page-sql';
import type { Piece } from './pieces';

type DialectName = Dialect['name'];

/** A collation may equate values that the merging does not, and some types have no equality at all. */
function exactValue(index: number, { columns }: Layout, dialect: DialectName): string {
  const name = columnAt(index);
  const { type } = columns[index]!;
  if (dialect === 'sqlite') return `${name} collate binary`;
  if (type === 'integer') return name;
  if (dialect === 'postgresql') return `cast(${name} as text) collate "C"`;
  // MySQL sorts by no more than the start of a long value.
  return type === 'text' || type === 'binary' || type === 'json' ? `sha2(${name}, 256)` : name;
}

function identityColumns(map: ResultMap, layout: Layout): number[] {
  if (map.kind === 'value') return [map.column === undefined ? 0 : layout.require(map.column, map.id)];
  const isMapped = map.mappings.length + map.keyColumns.length > 0;
  if (isMapped) return identityOf(map, '').flatMap((label) => layout.find(label) ?? []);
  return assignmentsOf(map, layout, '', true).map(({ source }) => source.index);
}

/** A row with no identity is a result of its own. Gives its number, and 0 for any other row. */
function ownNumber(indexes: readonly number[], layout: Layout): string {
  if (indexes.length === 0) return ROW_NUMBER;
  if (layout.context.settings.returnInstanceForEmptyRow) return `0 * ${ROW_NUMBER}`;
  const isEmpty = indexes.map((index) => `${columnAt(index)} is null`).join(' and ');
  return `case when ${isEmpty} then ${ROW_NUMBER} else 0 end`;
}

/** Whether the columns can fill anything of a joined map. */
function isSelected({ map, columnPrefix: prefix }: JoinMapping, layout: Layout): boolean {
  if (layout.under(prefix).length === 0) return false;
  if (map.kind === 'value' || map.discriminator || layout.context.settings.returnInstanceForEmptyRow) return true;
  return map.mappings.some(({ kind }) => kind !== 'column') || assignmentsOf(map, layout, prefix, true).length > 0;
}

/** Whether a later row can add to a collection of a parent. It cannot where the select has no columns for any. */
export function fillsCollection(map: ResultMap, layout: Layout): boolean {
  return allMappings(map, false).some(
    (mapping) => mapping.kind === 'join' && holdsCollection(mapping) && isSelected(mapping, layout),
  );
}

/** Whether a later row can change a parent at all. A joined association takes the last new object among its rows. */
export function fillsJoin(map: ResultMap, layout: Layout): boolean {
  return allMappings(map, false).some((mapping) => mapping.kind === 'join' && isSelected(mapping, layout));
}

function holdsCollection(join: JoinMapping): boolean {
  return [join, ...allMappings(join.map, true)].some((mapping) => mapping.kind === 'join' && mapping.collection);
}

/**
 * Expressions over the numbered rows, which are equal for the rows of one result and for no others.
 * The first is 0 for a row that has an identity, and the number of any other.
 */
export function parentKey(root: ResultMap, layout: Layout, dialect: DialectName, cases?: Cases): Piece[] {
  const identities = new Map<ResultMap, number[]>();
  /** What `valueFor` says of the map that each row is read with. */
  const byMap = (valueFor: (map: ResultMap) => string, map = root, visited: readonly ResultMap[] = []): Piece => {
    const options = map.discriminator && cases?.get(map.discriminator);
    if (!identities.has(map)) identities.set(map, identityColumns(map, layout));
    if (!options?.length) return valueFor(map);
    const branches = options.map(([option, condition]) => [
      [' when ', condition, ' then '],
      visited.includes(option) ? valueFor(option) : byMap(valueFor, option, [...visited, option]),
    ]);
    return ['case', branches, ` else ${valueFor(map)} end`];
  };

  const own = byMap((map) => ownNumber(identities.get(map)!, layout));
  const maps = [...identities.keys()];
  const values = [...new Set([...identities.values()].flat())].map((index) =>
    byMap((map) => (identities.get(map)!.includes(index) ? exactValue(index, layout, dialect) : 'null')),
  );
  return maps.length > 1 ? [own, ...values, byMap((map) => String(maps.indexOf(map)))] : [own, ...values];
}
