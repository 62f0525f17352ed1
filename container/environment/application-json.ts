import { ConfigurationError } from '../../support';
import { flatten, type PropertySource, sourceOf } from './property-source';

const KEY = ['spring', 'application', 'json'];
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

/** The parser's own message is not passed on: it quotes the text, which may hold a password. */
function isJsonObject(text: string): boolean {
  try {
    JSON.parse(text);
    return text.trimStart().startsWith('{');
  } catch {
    return false;
  }
}

/** The keys in the `spring.application.json` of the first of `sources` that has it. A null sets nothing. */
export function applicationJsonSource(sources: readonly PropertySource[]): PropertySource {
  const property = sources.map((source) => source.get(KEY)).find((found) => found?.text.trim());
  if (!property) return sourceOf([]);
  const { text, origin } = property;
  if (!isJsonObject(text)) {
    throw new ConfigurationError(
      `${origin}  ${KEY.join('.')} must be a JSON object, such as {"server":{"port":8080}}. Check the shell's quoting.`,
    );
  }
  // A number stays the text that was written, with all its digits.
  const quoted = text.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`));
  const data = JSON.parse(quoted, (_, value: unknown) => value ?? undefined) as object;
  return sourceOf(flatten(data, () => origin));
}
