import { ConfigurationError, foldKey } from '../../support';

/** One value of the configuration, as it was written. */
export interface Property {
  readonly name: string;
  /** Placeholders are not yet resolved. */
  readonly text: string;
  /** For messages: `application.yml:4`, `the command line`. */
  readonly origin: string;
  /** Set where `${` has no meaning, as in a secret that arrives in an environment variable. */
  readonly literal?: boolean;
}

/** A property below some key, with the rest of its path as it was written. */
interface Descendant {
  readonly rest: readonly string[];
  readonly property: Property;
}

/** A document of a file, the arguments or the environment. Paths match in any of their spellings. */
export interface PropertySource {
  /** `_` stands for both `.` and `-` there, so where one segment of a path ends is a guess. */
  readonly isEnvironment: boolean;
  get(path: readonly string[]): Property | undefined;
  below(path: readonly string[]): Descendant[];
}

/** `a.b[0].c` is a, b, 0, c. Brackets also keep a name with dots in one piece. */
export function pathOf(key: string): string[] {
  return [...key.matchAll(/\[([^\]]*)\]|[^.[]+/g)].map(([segment, bracketed]) => bracketed ?? segment);
}

export function isIndex(segment: string): boolean {
  return /^\d+$/.test(segment);
}

export function keyOf(path: readonly string[]): string {
  const parts = path.map((segment) => (isIndex(segment) ? `[${segment}]` : `.${segment}`));
  return parts.join('').replace(/^\./, '');
}

export function camelCase(name: string): string {
  return name.replace(/[-_]+(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Of two properties with one key, the later wins. */
export function sourceOf(properties: readonly Property[]): PropertySource {
  const byKey = new Map(properties.map((property) => [foldKey(pathOf(property.name).join('.')), property]));
  return {
    isEnvironment: false,
    get: (path) => byKey.get(foldKey(path.join('.'))),
    below(path) {
      const prefix = foldKey(path.map((segment) => `${segment}.`).join(''));
      return [...byKey]
        .filter(([key]) => key.startsWith(prefix))
        .map(([, property]) => ({ rest: pathOf(property.name).slice(path.length), property }));
    },
  };
}

/** A name as the words of a variable would spell it. */
export const lettersOf = (name: string): string => foldKey(name).replaceAll('.', '');

/** What is left of `words` after those that spell the `wanted` letters, or undefined when they do not open with them. */
export function wordsAfter(words: readonly string[], wanted: string): string[] | undefined {
  let spelt = '';
  let count = 0;
  while (spelt.length < wanted.length && count < words.length) spelt += words[count++];
  return spelt === wanted ? words.slice(count) : undefined;
}

export function environmentSource(variables: Readonly<Record<string, string | undefined>>): PropertySource {
  return variableSource(
    Object.entries(variables).map(([name, text = '']) => ({
      name,
      text,
      origin: `the environment variable ${name}`,
      literal: true,
    })),
  );
}

/** Properties that are named as environment variables are. */
export function variableSource(properties: readonly Property[]): PropertySource {
  const all = properties.map((property) => ({ words: property.name.toLowerCase().match(/[^-_.]+/g) ?? [], property }));
  const byName = new Map(all.map(({ property }) => [property.name, property]));
  const byLetters = new Map(all.map(({ words, property }) => [words.join(''), property]));
  // In Node, DEBUG belongs to the debug package. It must not stand in for --debug.
  byLetters.delete('debug');
  return {
    isEnvironment: true,
    get: (path) => byName.get(path.join('.')) ?? byLetters.get(foldKey(path.join(''))),
    below(path) {
      const wanted = lettersOf(path.join(''));
      return all.flatMap(({ words, property }) => {
        const rest = wordsAfter(words, wanted);
        return rest?.length ? [{ rest, property }] : [];
      });
    },
  };
}

/** `--key=value`, and `--key` for true. A repeated key is a list. Other arguments are the application's own. */
export function argumentSource(args: readonly string[]): PropertySource {
  const values = new Map<string, string[]>();
  for (const argument of args) {
    if (argument === '--') break;
    const [, name, text = 'true'] = /^--([^=]+)(?:=(.*))?$/s.exec(argument) ?? [];
    if (name) values.set(name, [...(values.get(name) ?? []), text]);
  }
  return sourceOf([...values].map(([name, texts]) => ({ name, text: texts.join(','), origin: 'the command line' })));
}

const MAX_DEPTH = 64;

function entriesOf(value: object): [unknown, unknown][] {
  if (value instanceof Map) return [...(value as Map<unknown, unknown>)];
  return Array.isArray(value) || value instanceof Set
    ? [...[...(value as unknown[])].entries()]
    : Object.entries(value);
}

/** Turns nested data into properties. `originOf` is given the keys that lead to a value. */
export function flatten(data: object, originOf: (keys: readonly unknown[]) => string): Property[] {
  function visit(value: unknown, name: string, keys: readonly unknown[]): Property[] {
    const leaf = (text: string) => [{ name, text, origin: originOf(keys) }];
    if (value === undefined) return [];
    if (value === null) return leaf('');
    if (value instanceof Date) return leaf(value.toISOString());
    if (value instanceof URL || Buffer.isBuffer(value)) return leaf(value.toString());
    if (typeof value === 'function' || typeof value === 'symbol') {
      throw new ConfigurationError(`${originOf(keys)}  ${name} is a ${typeof value}. Configuration holds only data.`);
    }
    if (typeof value !== 'object') return leaf((value as string | number | boolean | bigint).toString());
    if (keys.length > MAX_DEPTH) {
      throw new ConfigurationError(`${originOf(keys.slice(0, 1))}  ${String(keys[0])} contains itself.`);
    }

    const entries = entriesOf(value);
    // An empty list must still replace the list of a weaker source.
    if (entries.length === 0 && Array.isArray(value)) return leaf('');
    return entries.flatMap(([key, child]) =>
      visit(child, name === '' ? String(key) : `${name}.${String(key)}`, [...keys, key]),
    );
  }
  return visit(data, '', []);
}
