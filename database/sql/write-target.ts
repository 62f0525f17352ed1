import { keyword, type Token } from './tokens';

const VERBS = new Set(['insert', 'replace', 'update', 'merge']);
const MODIFIERS = new Set(
  'into ignore low_priority high_priority delayed only or replace abort fail rollback'.split(' '),
);

export interface WriteTarget {
  /** The table's name, after its schema's if it has one. */
  readonly name: readonly Token[];
  /** The index of the token after the name. */
  readonly next: number;
}

/** The index of the first of `words` that stands outside all parentheses, or -1. */
export function findOutermost(tokens: readonly Token[], words: ReadonlySet<string>): number {
  let depth = 0;
  return tokens.findIndex((token) => {
    if (token.text === '(') depth++;
    else if (token.text === ')') depth--;
    return depth === 0 && words.has(keyword(token));
  });
}

/** The table that an insert or update writes to. */
export function writeTargetOf(tokens: readonly Token[]): WriteTarget | undefined {
  let index = findOutermost(tokens, VERBS) + 1;
  if (index === 0) return undefined;
  while (MODIFIERS.has(keyword(tokens[index]))) index++;
  const name: Token[] = [];
  for (let part = tokens[index]; part && part.kind !== 'symbol'; part = tokens[(index += 2)]) {
    name.push(part);
    if (tokens[index + 1]?.text !== '.') return { name, next: index + 1 };
  }
  return undefined;
}
