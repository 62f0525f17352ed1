// Finds the settings that a statement changes for the rest of the session by calling set_config.
import type { Query } from '../query';
import type { Syntax } from '../sql/syntax';
import { closing, keyword, split, type Token, tokensOf, unquoted } from '../sql/tokens';
import { parseBoolean } from '../url/parameters';

/** Any other statement with such a call, as `CREATE VIEW`, does not make it. */
const QUERIES = ['select', 'insert', 'update', 'delete', 'merge', 'with', 'values', '('];
const SETTING_NAME = /^[\w.$]+$/;

interface SetConfigCalls {
  /** In lower case. */
  readonly names: readonly string[];
  /** Whether a call computes its name or its `is_local`, so that only the server knows what it does. */
  readonly hasComputed: boolean;
}

/** The text of an argument that is a literal or a parameter, with or without a `::cast`. */
function constantOf({ placeholders, values }: Query, [token, ...rest]: readonly Token[] = []): string | undefined {
  const isAlone = rest.length === 0 || (rest.length === 3 && keyword(rest[0]) === ':');
  if (!token || !isAlone) return undefined;
  if (token.kind === 'string') return unquoted(token);
  if (token.keyword === 'true' || token.keyword === 'false') return token.keyword;
  const value = values[placeholders.indexOf(token.start)];
  return typeof value === 'string' || typeof value === 'boolean' ? String(value) : undefined;
}

/** PostgreSQL also takes a boolean's first letter. */
function truthOf(text: string | undefined): boolean | undefined {
  if (!text) return undefined;
  return /^[tyfn]$/i.test(text) ? /[ty]/i.test(text) : parseBoolean(text);
}

export function setConfigCalls(query: Query, syntax: Syntax): SetConfigCalls {
  const tokens = tokensOf(query.sql, syntax);
  const names: string[] = [];
  let hasComputed = false;
  if (!QUERIES.includes(keyword(tokens[0]))) return { names, hasComputed };
  for (const [index, token] of tokens.entries()) {
    if (token.keyword !== 'set_config' || keyword(tokens[index + 1]) !== '(') continue;
    if (keyword(tokens[index - 1]) === '.' && keyword(tokens[index - 2]) !== 'pg_catalog') continue;
    const args = split(tokens.slice(index + 2, closing(tokens, index + 1)), ',');
    const isLocal = truthOf(constantOf(query, args.at(-1)));
    if (isLocal) continue;
    const name = constantOf(query, args[0]) ?? '';
    if (isLocal === false && SETTING_NAME.test(name)) names.push(name.toLowerCase());
    else hasComputed = true;
  }
  return { names, hasComputed };
}
