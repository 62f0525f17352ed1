// From the properties that a sort names to the columns that fill them. No name ever reaches the SQL.
import { didYouMean } from '../../support';
import { about, BindingError } from '../errors';
import { assignmentsOf } from '../results/assignments';
import type { Layout } from '../results/layout';
import type { ResultMap } from '../results/result-map';
import { dottedName } from '../results/shape';
import { withCases } from './cases';
import type { SortTerm } from './page-sql';
import type { PageRequest } from './requests';

/** The column of each property that has one value in a result: its own, and those of its joined associations. */
function sortableColumns(root: ResultMap, layout: Layout, hasJoins: boolean): Map<string, number> {
  const found = new Map<string, number>();
  const visit = (outer: ResultMap, path: string, prefix: string, around: readonly ResultMap[]): void => {
    for (const map of withCases(outer)) {
      if (map.kind !== 'object') continue;
      for (const assignment of assignmentsOf(map, layout, prefix, hasJoins)) {
        const name = path + dottedName(assignment.path);
        if (!found.has(name)) found.set(name, assignment.source.index);
      }
      for (const mapping of map.mappings) {
        if (mapping.kind !== 'join' || mapping.collection) continue;
        const inner = prefix + mapping.columnPrefix;
        const pointsBack = mapping.columnPrefix === '' && [...around, outer].includes(mapping.map);
        if (pointsBack || layout.under(inner).length === 0) continue;
        visit(mapping.map, `${path}${dottedName(mapping.path)}.`, inner, [...around, outer]);
      }
    }
  };
  visit(root, '', '', []);
  return found;
}

export function sortTerms(sort: PageRequest['sort'], map: ResultMap, layout: Layout, hasJoins: boolean): SortTerm[] {
  const entries = Object.entries(sort ?? {});
  if (entries.length === 0) return [];
  const columns = sortableColumns(map, layout, hasJoins);
  return entries.map(([name, direction]) => {
    const index = columns.get(name);
    if (index !== undefined) return { index, direction };
    const names = [...columns.keys()];
    const known = names.length > 0 ? `Its columns fill ${names.join(', ')}.` : 'Its results have no properties.';
    const complaint = `cannot be sorted by ${JSON.stringify(name)}. ${known}${didYouMean(name, names)}`;
    throw new BindingError(about(layout.context, complaint));
  });
}
