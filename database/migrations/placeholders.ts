import { didYouMean, foldKey, located } from '../../support';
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

interface Filled {
  readonly text: string;
  /** Gives the file's line for one of `text`, since a value may have several. */
  readonly lineInFile: (line: number) => number;
  readonly problems: readonly string[];
}

/** Fills the placeholders of a script, wherever they stand: in strings and comments too. */
export function fillPlaceholders(
  { file, text }: Script,
  { values: given, prefix, suffix, separator }: PlaceholderOptions,
  builtIn: Readonly<Record<string, string>>,
): Filled {
  if (!text.includes(prefix)) return { text, lineInFile: (line) => line, problems: [] };
  const values = new Map(given);
  for (const [name, value] of Object.entries(builtIn)) values.set(`flyway${separator}${name}`, value);
  const problems = new Map<string, string>();
  const fill = (whole: string, name: string, line: number): string => {
    const value = valueOf(name, values);
    if (value !== undefined || problems.has(name)) return value ?? whole;
    const remedy = `Set spring.flyway.placeholders.${name} or, if it is plain text, write placeholderReplacement=false in ${file}.conf.`;
    const hint = didYouMean(name, [...values.keys()]);
    problems.set(name, located({ file, line }, `${whole} has no value. ${remedy}${hint}`));
    return whole;
  };
  const placeholder = new RegExp(`${escaped(prefix)}(.*?)${escaped(suffix)}`, 'g');
  const lines = text
    .split('\n')
    .map((line, index) => line.replace(placeholder, (whole, name: string) => fill(whole, name, index + 1)));
  const origins = lines.flatMap((line, index) => line.split('\n').map(() => index + 1));
  return { text: lines.join('\n'), lineInFile: (line) => origins[line - 1]!, problems: [...problems.values()] };
}
