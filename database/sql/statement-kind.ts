import type { Syntax } from './syntax';
import { keyword, type Token, tokensOf } from './tokens';

const PLAIN_DML = /^\s*(?:select|insert|update|delete)\s/i;
const PLAIN_SELECT = /^\s*select\s/i;
const WRITES = new Set(['insert', 'update', 'delete', 'replace', 'merge']);

const TRANSACTION_CONTROL =
  /^(?:begin\b(?! not atomic)|start transaction|commit\b|end\b|abort\b|rollback\b(?!.* to\b)|prepare transaction (?!as\b|from\b|\())/;
const MYSQL_IMPLICIT_COMMITS = [
  /^(?:create|drop)\b(?! (?:or replace )?temporary)/,
  /^(?:alter|truncate|rename|grant|revoke|lock|flush|optimize|repair|install|uninstall|set password)\b/,
  /^(?:analyze (?:local |no_write_to_binlog )?tables?|check tables?|cache index|load index)\b/,
  /^(?:(?:start|stop|reset) (?:slave|replica|master)|change (?:master|replication))\b/,
];
const MYSQL_RUNS_OTHERS = /^(?:(?:call|execute|begin|if|case|loop|while|repeat|for)\b|\/\*M?!)/;

/** A conditional comment that every MySQL and MariaDB runs: with no version, or with one below 5.7. */
const ALWAYS_RUN = /^\/\*!(?:[0-4]\d{4}|50[0-6]\d\d)?(?!\d)(.*)\*\/$/s;

/** The statement that this one stands for, if it only wraps one. */
function unwrapped(sql: string, syntax: Syntax, [first, second]: readonly Token[]): string | undefined {
  if (first?.text === ';') return sql.slice(first.end);
  if (!first || !syntax.startsWith('mysql')) return undefined;
  const comment = ALWAYS_RUN.exec(first.text);
  if (comment) return `${comment[1]} ${sql.slice(first.end)}`;
  if (first.keyword !== 'set' || keyword(second) !== 'statement') return undefined;
  const separator = tokensOf(sql, syntax).find((token) => token.depth === 0 && token.keyword === 'for');
  return separator && sql.slice(separator.end);
}

/** The first few words of what is run, in lower case and without comments. */
function opening(sql: string, syntax: Syntax): string {
  const tokens = tokensOf(sql, syntax, 4);
  const inner = unwrapped(sql, syntax, tokens);
  return inner === undefined ? tokens.map(keyword).join(' ') : opening(inner, syntax);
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

/** Whether MySQL may read a text in another way after this, since it sets the default database or the mode. */
export function changesReading(sql: string): boolean {
  if (PLAIN_DML.test(sql)) return false;
  const [first] = opening(sql, 'mysql').split(' ');
  return first === 'use' || (first === 'set' && /\bsql_mode\b/i.test(sql));
}

/** Whether this changes rows and nothing else, as far as its first word tells. */
export function isPlainWrite(sql: string, syntax: Syntax): boolean {
  const [first = ''] = opening(sql, syntax).split(' ');
  return WRITES.has(first) || first === 'with';
}

/** Whether this is a query, as far as its text tells. */
export function isRead(sql: string, syntax: Syntax): boolean {
  if (PLAIN_SELECT.test(sql)) return true;
  const [first] = opening(sql, syntax).split(' ');
  if (first !== 'with') return first === 'select' || first === 'values' || first === '(';
  const words = tokensOf(sql, syntax).map(keyword);
  return !words.some((word, index) => WRITES.has(word) && words[index + 1] !== '(');
}
