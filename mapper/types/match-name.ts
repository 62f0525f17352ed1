import { foldName } from '../../support';

/** The name that a column's label or a key in JSON stands for. `camelCase` is `mapUnderscoreToCamelCase`. */
export function matchName(names: readonly string[], label: string, camelCase: boolean): string | undefined {
  if (names.includes(label)) return label;
  const lower = label.toLowerCase();
  const folded = camelCase ? foldName(label) : lower;
  return names.find((name) => name.toLowerCase() === lower) ?? names.find((name) => name.toLowerCase() === folded);
}
