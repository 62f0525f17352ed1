import type { Syntax } from './syntax';
import { keyword, tokensOf } from './tokens';

const PLAIN_DML = /^\s*(?:select|insert|update|delete)\s/i;
const PLAIN_SELECT = /^\s*select\s/i;
const WRITES = new Set(['insert', 'update', 'delete', 'replace', 'merge']);

const TRANSACTION_CONTROL =
  /^(?:begin\b(?! not atomic)|start transaction|commit\b|end\b|abort\b|rollback\b(?!.* to\b))/;
const MYSQL_IMPLICIT_COMMITS = [
  /^(?:create|drop)\b(?! (?:or replace )?temporary)/,
  /^(?:alter|truncate|rename|grant|revoke|lock|flush|optimize|repair|install|uninstall|set password)\b/,
  /^(?:analyze (?:local |no_write_to_binlog )?tables?|check tables?|cache index|load index)\b/,
];
const MYSQL_RUNS_OTHERS = /^(?:(?:call|execute|begin|if|case|loop|while|repeat|for)\b|\/\*M?!)/;

/** The first few words, in lower case and without comments. */
function opening(sql: string, syntax: Syntax): string {
  return tokensOf(sql, syntax, 4).map(keyword).join(' ');
}

/** Whether running this would commit or roll back an open transaction. */
export function endsTransaction(sql: string, syntax: Syntax): boolean {
  if (PLAIN_DML.test(sql)) return false;
  const words = opening(sql, syntax);
  if (TRANSACTION_CONTROL.test(words)) return true;
  return syntax.startsWith('mysql') && MYSQL_IMPLICIT_COMMITS.some((kind) => kind.test(words));
}

/** Whether this runs statements that its text does not show plainly, and which could commit an open transaction. */
export function mayCommit(sql: string, syntax: Syntax): boolean {
  return syntax.startsWith('mysql') && !PLAIN_DML.test(sql) && MYSQL_RUNS_OTHERS.test(opening(sql, syntax));
}

/** Whether this is a query, as far as its text tells. */
export function isRead(sql: string, syntax: Syntax): boolean {
  if (PLAIN_SELECT.test(sql)) return true;
  const [first] = opening(sql, syntax).split(' ');
  if (first !== 'with') return first === 'select' || first === 'values' || first === '(';
  const words = tokensOf(sql, syntax).map(keyword);
  return !words.some((word, index) => WRITES.has(word) && words[index + 1] !== '(');
}
