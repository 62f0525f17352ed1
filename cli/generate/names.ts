import pluralize from 'pluralize';

const RESERVED_WORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

const IDENTIFIER = /^[\p{L}_$][\p{L}\p{N}_$]*$/u;

export const isVariableName = (name: string): boolean => IDENTIFIER.test(name) && !RESERVED_WORDS.has(name);

export const stringLiteral = (text: string): string =>
  `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;

/** As it is written before a colon or a parenthesis. */
export const memberName = (name: string): string => (IDENTIFIER.test(name) ? name : stringLiteral(name));

const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

export const lowerIfShouted = (name: string): string => (name === name.toUpperCase() ? name.toLowerCase() : name);

export function pascalCase(name: string): string {
  const words = name.split(/[^\p{L}\p{N}]+/u);
  const joined = words
    .map((word) => capitalized(words.length > 1 || word.length > 3 ? lowerIfShouted(word) : word))
    .join('');
  return /^\p{L}/u.test(joined) ? joined : `N${joined}`;
}

export function camelCase(name: string): string {
  return pascalCase(lowerIfShouted(name)).replace(/^\p{Lu}+?(?=\p{Lu}\p{Ll}|\P{Lu}|$)/u, (start) =>
    start.toLowerCase(),
  );
}

// Words of schemas that the library takes for Latin, for plurals, or for irregular.
pluralize.addSingularRule(/(goods|data|agenda|specimen|redis|[sx]is|ous)$/i, '$1');
pluralize.addSingularRule(/(cache|cookie|sku|valve|groove|fuse|excuse|abuse)s$/i, '$1');
pluralize.addPluralRule(/(index)$/i, '$1es');
pluralize.addIrregularRule('schema', 'schemas');

/** The library knows words, not names. One that is shorter, or in capitals, is an abbreviation: `id`, `URL`. */
const LAST_WORD = /[A-Za-z][a-z]{2,}$/;

export function plural(name: string): string {
  return LAST_WORD.test(name) ? name.replace(LAST_WORD, (word) => pluralize.plural(word)) : `${name}s`;
}

export function singular(name: string): string {
  if (!LAST_WORD.test(name)) return name.replace(/(?<=[^isu])s$/, '');
  return name.replace(LAST_WORD, (word) => pluralize.singular(word));
}

/** `wanted`, or that with the first number that makes it new in any letter case. It is added to `taken`. */
export function claim(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}${number}`;
  taken.add(name.toLowerCase());
  return name;
}

/** What a mapper is about: `Order` for `OrderMapper`. */
export const stemOf = (mapper: string): string => mapper.replace(/(?<=\w)(Mapper|Dao|DAO)$/, '');
