// The SQL for one page of a select, and for its count.
import type { Dialect } from '../../database/dialect';
import { keyword, type Token, tokensOf } from '../../database/sql/tokens';
import { BoundSql } from '../sql/bound-sql';

/** Most selects have none of these words, and need not be read token by token. */
const MAY_END_IN_CLAUSE = /\b(limit|offset|fetch|for|lock)\b/i;
const LOCKING_CLAUSE = /^(for (update|share|no key|key share)\b|lock in share)/;
/** `offset` is a common name for a column, so it counts only before its number. */
const LIMITING_CLAUSE = /^(limit [\d?(]|limit all\b|fetch (first|next)\b|offset [\d?])/;

/** Where a clause starts that stands outside all parentheses. */
function findClause(tokens: readonly Token[], clause: RegExp): number | undefined {
  let depth = 0;
  return tokens.find(({ kind, text }, index) => {
    if (text === '(') depth++;
    else if (text === ')') depth--;
    if (depth > 0 || kind !== 'word') return false;
    const words = tokens.slice(index, index + 3).map(keyword);
    return clause.test(words.join(' '));
  })?.start;
}

interface Parts {
  /** The select without its locking clause. */
  readonly select: BoundSql;
  readonly lock: string;
  readonly isLimited: boolean;
}

function partsOf(whole: BoundSql, dialect: Dialect['name']): Parts {
  const { sql, values, placeholders, mappings } = whole;
  const tokens = MAY_END_IN_CLAUSE.test(sql) ? tokensOf(sql, dialect) : [];
  const [lockAt, limitAt] = [findClause(tokens, LOCKING_CLAUSE), findClause(tokens, LIMITING_CLAUSE)];
  const isLimited = limitAt !== undefined;
  // A select with a limit of its own becomes a subquery, and keeps its lock in there.
  if (lockAt === undefined || isLimited || placeholders.some((offset) => offset > lockAt)) {
    return { select: whole, lock: '', isLimited };
  }
  const select = new BoundSql(sql.slice(0, lockAt), values, placeholders, mappings);
  return { select, lock: ` ${sql.slice(lockAt)}`, isLimited };
}

export function pageSql(whole: BoundSql, dialect: Dialect['name'], size: number, offset: number): BoundSql {
  const { select, lock, isLimited } = partsOf(whole, dialect);
  if (isLimited) return select.wrap('select * from (', ') paged limit ? offset ?', [size, offset]);
  const { sql, values, placeholders, mappings } = select.wrap('', 'limit ? offset ?', [size, offset]);
  return new BoundSql(sql + lock, values, placeholders, mappings);
}

/** Counting must not lock the rows of every other page. */
export function countSql(whole: BoundSql, dialect: Dialect['name']): BoundSql {
  return partsOf(whole, dialect).select.wrap('select count(*) from (', ') counted');
}
