// Turns a database's complaint into a place in the XML and a suggestion.
import type { DataAccessError } from '../../database/errors';
import { tokensOf } from '../../database/sql/tokens';
import { expandIncludes } from '../../mapper/sql/expand-includes';
import { Problems } from '../../mapper/sql/problems';
import { descendants } from '../../mapper/sql/sql-node';
import { didYouMean, messageOf, type Origin } from '../../support';
import type { Database } from '../analysis/database';
import { allTablesOf } from '../analysis/sql-outline';
import type { ParsedBody } from '../analysis/statement-body';

export interface Complaint {
  /** In the database's own words. */
  readonly reason: string;
  readonly kind: 'column' | 'table' | 'other';
  /** The unknown name, or the text at which parsing stopped. */
  readonly culprit: string | undefined;
}

/** As MySQL, PostgreSQL and SQLite put them. */
const PATTERNS: readonly (readonly [Complaint['kind'], RegExp])[] = [
  [
    'column',
    /Unknown column '(.+?)'|^column "?(.+?)"? (?:of relation|does not)|no such column: "?([^\s"]+)|no column named (\S+)/,
  ],
  ['table', /Table '(?:.*\.)?(.+?)' doesn't exist|^relation "(.+?)" does not exist|no such table: (\S+)/],
  ['other', /near ['"](\w+)/],
];

export function complaintOf(error: DataAccessError): Complaint {
  const reason = messageOf(error.cause ?? error)
    .replace(/^You have an error in your SQL syntax;.*? to use (near .*) at line \d+$/s, 'syntax error $1')
    .replace(/\s+/g, ' ')
    .replace("near ''", 'at the end');
  for (const [kind, pattern] of PATTERNS) {
    const culprit = pattern.exec(reason)?.slice(1).find(Boolean);
    if (culprit) return { reason, kind, culprit };
  }
  return { reason, kind: 'other', culprit: undefined };
}

/** The lines of a body's SQL, fragments included, that have a word outside `#{}`. */
export function placesOf({ written, context }: ParsedBody, word: string): Origin[] {
  const pattern = new RegExp(`(?<![\\w$])${word.replace(/\W/g, '\\$&')}(?![\\w$])`, 'i');
  return descendants(expandIncludes(written, context, new Problems(context.statementId))).flatMap((node) => {
    const { file, line } = node.origin;
    const lines = node.kind === 'text' ? node.text.replace(/[#$]\{.*?\}|[`"]/g, '').split('\n') : [];
    // The SQL of a decorator has only the line of its member.
    const lineAt = (offset: number): number | undefined =>
      line === undefined || !/\.xml$/i.test(file) ? line : line + offset;
    return lines.flatMap((text, offset) => (pattern.test(text) ? [{ file, line: lineAt(offset) }] : []));
  });
}

export async function suggestionFor(
  { kind, culprit = '' }: Complaint,
  sql: string,
  { schema, source }: Database,
): Promise<string> {
  if (kind === 'other') return '';
  const name = culprit.slice(culprit.lastIndexOf('.') + 1);
  if (kind === 'table') return didYouMean(name, await schema.names());
  const uses = allTablesOf(tokensOf(sql, source.dialect.syntax));
  const named = uses.filter(({ alias }) => culprit.toLowerCase().startsWith(`${alias}.`));
  const tables = await Promise.all((named.length > 0 ? named : uses).map((use) => schema.table(use.name)));
  return didYouMean(
    name,
    tables.flatMap((table) => table?.columns.map((column) => column.name) ?? []),
  );
}
