// Which columns of a join belong to which of its maps.
import type { Layout, NamedColumn } from './layout';
import { allMappings, type ObjectMap } from './result-map';

/** Whether a column is meant for one of the maps that `map` nests. */
export function isNested(map: ObjectMap, { name }: NamedColumn): boolean {
  const label = name.toLowerCase();
  return map.mappings.some((mapping) => {
    if (mapping.kind !== 'join') return false;
    if (mapping.columnPrefix !== '') return label.startsWith(mapping.columnPrefix.toLowerCase());
    const inner = mapping.map.kind === 'value' ? [mapping.map] : allMappings(mapping.map, false);
    return inner.some(({ column }) => column?.toLowerCase() === label);
  });
}

/** Whether a map names columns, and none of them is selected: it may serve selects with and without its join. */
export function isUnselected(map: ObjectMap, layout: Layout, prefix: string): boolean {
  const isSelected = ({ column }: { readonly column: string | undefined }): boolean =>
    column !== undefined && layout.find(prefix + column) !== undefined;
  const hasOwnColumns = prefix !== '' && layout.under(prefix).length > 0;
  return (
    !hasOwnColumns &&
    map.mappings.some(({ kind }) => kind === 'column') &&
    ![...map.mappings, ...map.keyColumns].some(isSelected) &&
    !layout.under(prefix).some((column) => isNested(map, column))
  );
}
