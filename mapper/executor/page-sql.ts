// The SQL for one page of a select, and for its count.
import { keyword, type Token, tokensOf } from '../../database/sql/tokens';
import { BoundSql } from '../sql/bound-sql';

/** Most selects have none of these words, and need not be read token by token. */
const MAY_END_IN_CLAUSE = /\b(limit|offset|fetch|for|lock)\b/i;
const LOCKING_CLAUSE = /^(for (update|share|no key|key share)\b|lock in share)/;
/** `offset` is a common name for a column, so it counts only before its number. */
const LIMITING_CLAUSE = /^(limit [\d?(]|limit all\b|fetch (first|next)\b|offset [\d?])/;

/** Where a clause starts that stands outside all parentheses. */
function findClause(tokens: readonly Token[], clause: RegExp): number | undefined {
  return tokens.find(({ kind, depth }, index) => {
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

function partsOf(whole: BoundSql): Parts {
  const { sql, values, placeholders, mappings, syntax } = whole;
  const tokens = MAY_END_IN_CLAUSE.test(sql) ? tokensOf(sql, syntax) : [];
  const lockAt = findClause(tokens, LOCKING_CLAUSE);
  const isLimited = findClause(tokens, LIMITING_CLAUSE) !== undefined;
  // A select with a limit of its own becomes a subquery, and keeps its lock in there.
  if (lockAt === undefined || isLimited || placeholders.some((offset) => offset > lockAt)) {
    return { select: whole, lock: '', isLimited };
  }
  const select = new BoundSql(sql.slice(0, lockAt), values, placeholders, mappings, syntax);
  return { select, lock: ` ${sql.slice(lockAt)}`, isLimited };
}

export function pageSql(whole: BoundSql, size: number, offset: number): BoundSql {
  const { select, lock, isLimited } = partsOf(whole);
  if (isLimited) return select.wrap('select * from (', ') paged limit ? offset ?', [size, offset]);
  const { sql, values, placeholders, mappings, syntax } = select.wrap('', 'limit ? offset ?', [size, offset]);
  return new BoundSql(sql + lock, values, placeholders, mappings, syntax);
}

/** Counting must not lock the rows of every other page. */
export function countSql(whole: BoundSql): BoundSql {
  return partsOf(whole).select.wrap('select count(*) from (', ') counted');
}
