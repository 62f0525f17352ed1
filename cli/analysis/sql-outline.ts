// Reads as much of SQL as the tools need: its clauses and its tables. What it cannot follow, it leaves out.
import { closing, keyword, split, type Token, unquoted } from '../../database/sql/tokens';

export interface TableUse {
  /** In lower case, without its schema. Empty for a subquery. */
  readonly name: string;
  /** In lower case; the name where there is none. */
  readonly alias: string;
  /** It is outer-joined, so any of its columns can be NULL. */
  readonly isOptional: boolean;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));

const CLAUSES = words(
  'select from where group having order limit offset fetch for union intersect except returning window set values',
);
const NO_ALIAS = words(
  'on using join left right inner outer full cross natural straight_join use force ignore partition value default lateral',
);

export const isName = (token: Token | undefined): token is Token =>
  token?.kind === 'name' || (token?.kind === 'word' && !/^\d+$/.test(token.text));

export const nameOf = (token: Token): string => unquoted(token).toLowerCase();

/** Cuts before each token outside parentheses for which `isCut` holds. That token opens the next piece. */
function cut(tokens: readonly Token[], isCut: (word: string) => boolean): Token[][] {
  const pieces: Token[][] = [[]];
  for (const [index, token] of tokens.entries()) {
    if (token.depth === tokens[0]!.depth && isCut(token.keyword) && tokens[index - 1]?.text !== '.') pieces.push([]);
    pieces.at(-1)!.push(token);
  }
  return pieces;
}

/** The outermost clauses of the first statement, by their first word, which they do not include. Of two, the first. */
export function clausesOf(tokens: readonly Token[]): Map<string, Token[]> {
  const pieces = cut(split(tokens, ';')[0]!, (word) => CLAUSES.has(word)).filter((piece) => piece.length > 0);
  return new Map(pieces.toReversed().map(([first, ...rest]) => [keyword(first), rest]));
}

function tableAt(tokens: readonly Token[], start: number, isOptional: boolean): TableUse[] {
  let index = start;
  while (tokens[index + 1]?.text === '.') index += 2;
  const token = tokens[index];
  const isSubquery = token?.text === '(';
  if (!isSubquery && !isName(token)) return [];
  if (isSubquery) index = closing(tokens, index);
  const next = tokens[index + (keyword(tokens[index + 1]) === 'as' ? 2 : 1)];
  const name = isSubquery ? '' : nameOf(token);
  const hasAlias = isName(next) && !NO_ALIAS.has(keyword(next)) && !CLAUSES.has(keyword(next));
  return [{ name, alias: hasAlias ? nameOf(next) : name, isOptional }];
}

/** The tables of a FROM clause, or of what follows UPDATE or INTO. */
function tablesIn(clause: readonly Token[]): TableUse[] {
  const pieces = cut(clause, (word) => word === ',' || word === 'join');
  const isAllOptional = clause.some((token) => /^(right|full)$/.test(token.keyword));
  return pieces.flatMap((piece, index) => {
    const isLeft = (pieces[index - 1] ?? []).slice(-2).some((token) => token.keyword === 'left');
    return tableAt(piece, index > 0 ? 1 : 0, isLeft || isAllOptional);
  });
}

/** The tables of the outermost statement, the one that it writes first. */
export function tablesOf(tokens: readonly Token[]): TableUse[] {
  const clauses = clausesOf(tokens);
  const written = clauses.get('update') ?? clauses.get('insert') ?? clauses.get('replace') ?? [];
  const start = written.findIndex((token) => token.keyword === 'into') + 1;
  return [...tablesIn(written.slice(start)), ...tablesIn(clauses.get('from') ?? [])];
}

/** The same, followed by those of the subqueries at any depth. */
export function allTablesOf(tokens: readonly Token[]): TableUse[] {
  const subqueries = tokens.flatMap((token, index) =>
    token.text === '(' && keyword(tokens[index + 1]) === 'select'
      ? [tokens.slice(index + 1, closing(tokens, index))]
      : [],
  );
  return [tokens, ...subqueries].flatMap(tablesOf);
}
