import { ConfigurationError, didYouMean } from '../../support';
import { pathOf, type Property, type PropertySource } from './property-source';
import { randomValue } from './random-values';

/** The random values that each property has drawn, by the place of the placeholder. A key reads the same each time. */
const drawn = new WeakMap<Property, Map<string, string>>();

/** The index of the first `wanted` from `start` on that is not inside braces, or -1. */
function indexOutsideBraces(text: string, wanted: string, start: number): number {
  let depth = 0;
  for (let i = start; i < text.length; i++) {
    if (text[i] === wanted && depth === 0) return i;
    if (text[i] === '{') depth++;
    if (text[i] === '}') depth--;
  }
  return -1;
}

function isVariableName(name: string): boolean {
  return /^[A-Z][A-Z\d_]*$/.test(name);
}

function find(sources: readonly PropertySource[], name: string): Property | undefined {
  for (const source of sources) {
    const property = source.get(pathOf(name));
    // Were PORT relaxed too, `port: ${PORT:80}` would refer to itself.
    if (property && (source.isEnvironment || property.name === name || !isVariableName(name))) return property;
  }
  return undefined;
}

function unsetError(sources: readonly PropertySource[], name: string, user: Property): ConfigurationError {
  const isVariable = isVariableName(name);
  const names = sources
    .filter((source) => source.isEnvironment === isVariable)
    .flatMap((source) => source.below([]).map(({ property }) => property.name));
  return new ConfigurationError(
    `${user.origin}  ${user.name} needs \${${name}}, which is not set.${didYouMean(name, names)} ` +
      `Set that ${isVariable ? 'environment variable' : 'property'}, or give a default: \${${name}:value}.`,
  );
}

/** The text of a property with each `${name}` and `${name:default}` filled in. `\${` stands for `${` itself. */
export function resolvePlaceholders(
  property: Property,
  sources: readonly PropertySource[],
  users: readonly Property[] = [],
): string {
  if (property.literal) return property.text;
  const chain = [...users, property];
  if (users.includes(property)) {
    const circle = chain.map(({ name }) => name).join(' -> ');
    throw new ConfigurationError(`${property.origin}  These properties refer to each other in a circle: ${circle}.`);
  }

  let draws = 0;

  function draw(name: string): string | undefined {
    const values = drawn.get(property) ?? new Map<string, string>();
    const key = `${draws++} ${name}`;
    const value = values.get(key) ?? randomValue(name, `${property.origin}  ${property.name}`);
    if (value !== undefined) drawn.set(property, values.set(key, value));
    return value;
  }

  function valueOf(placeholder: string): string {
    const colon = indexOutsideBraces(placeholder, ':', 0);
    const name = fill(colon < 0 ? placeholder : placeholder.slice(0, colon)).trim();
    const found = find(sources, name);
    if (found) return resolvePlaceholders(found, sources, chain);
    if (name.startsWith('random.')) {
      // Spring takes any other name, such as random.string, for random.value.
      const isOtherName = colon < 0 && /^random\.[\w.-]+$/.test(name);
      const value = draw(name) ?? (isOtherName ? draw('random.value') : undefined);
      if (value !== undefined) return value;
    }
    if (colon < 0) throw unsetError(sources, name, property);
    return fill(placeholder.slice(colon + 1));
  }

  function fill(text: string): string {
    const start = text.indexOf('${');
    const end = start < 0 ? -1 : indexOutsideBraces(text, '}', start + 2);
    if (end < 0) return text;
    const head =
      text[start - 1] === '\\'
        ? text.slice(0, start - 1) + text.slice(start, end + 1)
        : text.slice(0, start) + valueOf(text.slice(start + 2, end));
    return head + fill(text.slice(end + 1));
  }

  return fill(property.text);
}
