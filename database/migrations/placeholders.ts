import { countLines, didYouMean, foldKey, located } from '../../support';
import type { Script } from '../script/read-script';
import type { PlaceholderOptions } from './options';

const escaped = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');

/** An environment variable cannot tell `table_name` from `table.name` or `tableName`. */
const folded = (name: string): string => foldKey(name.replaceAll('.', ''));

function valueOf(name: string, values: ReadonlyMap<string, string>): string | undefined {
  const entries = [...values];
  const exact = entries.find(([key]) => key.toLowerCase() === name.toLowerCase());
  return (exact ?? entries.find(([key]) => folded(key) === folded(name)))?.[1];
}

/** Fills the placeholders of a script, wherever they stand: in strings and comments too. */
export function fillPlaceholders(
  { file, text }: Script,
  { values: given, prefix, suffix, separator }: PlaceholderOptions,
  builtIn: Readonly<Record<string, string>>,
): { text: string; problems: string[] } {
  const values = new Map(given);
  for (const [name, value] of Object.entries(builtIn)) values.set(`flyway${separator}${name}`, value);
  const problems = new Map<string, string>();
  const placeholder = new RegExp(`${escaped(prefix)}(.*?)${escaped(suffix)}`, 'g');
  const filled = text.replace(placeholder, (whole, name: string, at: number) => {
    const value = valueOf(name, values);
    if (value !== undefined || problems.has(name)) return value ?? whole;
    const line = 1 + countLines(text, 0, at);
    const remedy = `Set spring.flyway.placeholders.${name} or, if it is plain text, write placeholderReplacement=false in ${file}.conf.`;
    problems.set(
      name,
      located({ file, line }, `${whole} has no value. ${remedy}${didYouMean(name, [...values.keys()])}`),
    );
    return whole;
  });
  return { text: filled, problems: [...problems.values()] };
}
