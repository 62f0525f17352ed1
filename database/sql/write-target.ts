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

/** The table that an insert or update writes to. */
export function writeTargetOf(tokens: readonly Token[]): WriteTarget | undefined {
  let index = tokens.findIndex((token) => token.depth === 0 && VERBS.has(token.keyword)) + 1;
  if (index === 0) return undefined;
  while (MODIFIERS.has(keyword(tokens[index]))) index++;
  const name: Token[] = [];
  for (; tokens[index] && tokens[index]!.kind !== 'symbol'; index += 2) {
    name.push(tokens[index]!);
    if (tokens[index + 1]?.text !== '.') return { name, next: index + 1 };
  }
  return undefined;
}
