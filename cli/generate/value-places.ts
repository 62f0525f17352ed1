// Finds the column that a value in SQL is compared with or stored in.
import { closing, keyword, split, type Token } from '../../database/sql/tokens';
import type { Evidence } from './evidence';
import type { ColumnUse, SqlText } from './sql-text';

export interface ValuePlace {
  readonly column?: ColumnUse;
  /** The value is written to the column. */
  readonly isStored?: boolean;
  /** What the place itself says of the value. */
  readonly evidence?: Evidence;
}

const NUMBER: Evidence = { type: 'number', source: 'usage' };
const TEXT: Evidence = { type: 'string', source: 'usage' };
const DATE: Evidence = { type: 'Date', source: 'usage' };
const NOW = /^(now|sysdate|current_timestamp|getdate|localtimestamp)$/;

/** The index of the parenthesis that is open at a token, or -1. */
function opening(tokens: readonly Token[], index: number): number {
  const depth = tokens[index]?.depth ?? 0;
  const inner = tokens[index]?.text === ')' ? depth + 1 : depth;
  return tokens.findLastIndex((token, at) => at < index && token.depth < inner);
}

function insertedColumn(text: SqlText, index: number): ColumnUse | undefined {
  const { tokens } = text;
  const values = tokens.findIndex((token) => token.depth === 0 && /^values?$/.test(token.keyword));
  const row = opening(tokens, index);
  const isRow = row === values + 1 || (row > values && tokens[row - 1]?.text === ',' && tokens[row]!.depth === 0);
  if (values < 0 || !isRow || tokens[values - 1]?.text !== ')') return undefined;
  const columns = split(tokens.slice(opening(tokens, values - 1) + 1, values - 1), ',');
  const position = split(tokens.slice(row + 1, closing(tokens, row)), ',').findIndex(
    (value) => value[0] === tokens[index],
  );
  return text.column(columns[position] ?? []);
}

/** In `a = case id when ? then ?`, the first value goes with id and the second with a. */
function caseColumn(text: SqlText, index: number): ValuePlace {
  const { tokens } = text;
  const start = tokens.findLastIndex((token, at) => at < index && token.keyword === 'case');
  if (keyword(tokens[index - 1]) !== 'when') return start > 0 ? placeOf(text, start) : {};
  return { column: text.columnEndingAt(tokens.findIndex((token, at) => at > start && token.keyword === 'when') - 1) };
}

function inCall(text: SqlText, index: number): ValuePlace {
  const open = opening(text.tokens, index);
  const before = keyword(text.tokens[open - 1]);
  if (before === 'in') {
    return { column: text.columnEndingAt(open - (keyword(text.tokens[open - 2]) === 'not' ? 3 : 2)) };
  }
  if (/^(concat|lower|upper|trim)$/.test(before)) return { evidence: TEXT };
  if (/^(date_format|to_date|str_to_date|date)$/.test(before)) return { evidence: { ...TEXT, source: 'hint' } };
  if (before === '=' && text.tokens[index + 1]?.text === ')') return placeOf(text, open);
  const column = insertedColumn(text, index);
  return { column, isStored: column !== undefined };
}

/** `index` is that of the value's first token. */
export function placeOf(text: SqlText, index: number): ValuePlace {
  const { tokens } = text;
  const word = (offset: number): string => keyword(tokens[index + offset]);
  if (/^(limit|offset|interval|first|top)$/.test(word(-1)) || word(-2) === 'interval' || word(-3) === 'limit') {
    return { evidence: NUMBER };
  }
  if (/^i?like$/.test(word(-1)) || word(-1) === '|' || word(1) === '|') return { evidence: TEXT };
  if (/^(when|then|else)$/.test(word(-1))) return caseColumn(text, index);
  if (word(-1) === 'between' || word(-3) === 'between') {
    return { column: text.columnEndingAt(index - (word(-1) === 'between' ? 2 : 4)) };
  }
  if (/^[-+*/]$/.test(word(-1))) return { column: text.columnEndingAt(index - 2), evidence: NUMBER };
  if (/^[=<>]$/.test(word(-1))) {
    const isStored = text.clauses.get('set')?.includes(tokens[index]!) ?? false;
    return { column: text.columnEndingAt(index - (/^[<>!]$/.test(word(-2)) ? 3 : 2)), isStored };
  }
  if (word(1) === '=') return { column: text.columnEndingAt(index + (word(3) === '.' ? 4 : 2)) };
  return /^[(,]$/.test(word(-1)) ? inCall(text, index) : {};
}

function evidenceOfConstant({ keyword: word }: Token, previous: Token | undefined): Evidence | undefined {
  if (NOW.test(word)) return DATE;
  if (word.startsWith("'") && !/^'\d{4}-\d\d/.test(word)) return TEXT;
  // People compare text with numbers, and a wrong `number` would fail when a row is read.
  return /^\d+$/.test(word) && keyword(previous) !== 'when' ? { ...NUMBER, source: 'namesake' } : undefined;
}

/** What the constants of a statement show of its columns, as in `status = '0'` or `paid_at = now()`. */
export function constantsOf(text: SqlText): [ColumnUse, Evidence][] {
  return text.tokens.flatMap((token, index): [ColumnUse, Evidence][] => {
    const evidence = evidenceOfConstant(token, text.tokens[index - 1]);
    const column = evidence && placeOf(text, index).column;
    return evidence && column ? [[column, evidence]] : [];
  });
}
