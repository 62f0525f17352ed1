// Decides whether a migration can run in one transaction.
import { countLines, located } from '../../support';
import { type Step, stepsOf } from '../script/steps';
import { endsTransaction, mayCommit } from '../sql/statement-kind';
import type { ExactSyntax } from '../sql/syntax';
import { keyword, tokensOf } from '../sql/tokens';
import { log } from './log';
import type { Migration } from './migration';

export interface Plan {
  readonly migration: Migration;
  readonly inTransaction: boolean;
  /** Statements of the file that run before the transaction. */
  readonly before: readonly string[];
  /** Where the statements start that are left out of the transaction. */
  readonly skipped: ReadonlySet<number>;
  readonly problems: readonly string[];
}

/** `alone` refuses a transaction, and `ends` would end one. `pragma` is SQLite's switch, which does nothing in one. */
type Kind = 'begin' | 'commit' | 'pragma' | 'setting' | 'alone' | 'ends' | 'plain';

const BEGIN = /^(?:begin(?: deferred| immediate| exclusive)?(?: work| transaction)?|start transaction)$/;
const COMMIT = /^(?:commit|end)(?: work| transaction)?$/;
const FOREIGN_KEYS = /^pragma (?:\S+ \. )?foreign_keys [=(]/;
const SETTING = /^(?:set|reset|pragma)\b/;
const ALONE_ON_SQLITE =
  /^(?:vacuum|attach|detach)\b|^pragma (?:\S+ \. )?(?:(?:journal_mode|synchronous) [=(]|wal_checkpoint)/;
const ALONE_ON_MYSQL = /^set\b.*\b(?:transaction|autocommit|sql_log_bin|(?:binlog|gtid|wsrep)_\w+)\b/;
const ALONE_ON_POSTGRES = [
  /^(?:vacuum|alter system|discard all)\b|^cluster(?: verbose)?$/,
  /^(?:create|drop) (?:database|tablespace|subscription)\b|^alter database \S+ set tablespace\b/,
  /^(?:create (?:unique )?|drop )index concurrently\b|^alter table\b.* detach partition\b.* concurrently$/,
  /^reindex (?:\(.*\) )?(?:schema|database|system)\b|^reindex\b.* concurrently\b/,
];

function kindOf(sql: string, syntax: ExactSyntax): Kind {
  const words = tokensOf(sql, syntax, 20).map(keyword).join(' ');
  if (BEGIN.test(words)) return 'begin';
  if (COMMIT.test(words)) return 'commit';
  if (endsTransaction(sql, syntax) || mayCommit(sql, syntax)) return 'ends';
  if (syntax === 'sqlite' && FOREIGN_KEYS.test(words)) return 'pragma';
  if (syntax === 'sqlite' && ALONE_ON_SQLITE.test(words)) return 'alone';
  if (syntax.startsWith('mysql') && ALONE_ON_MYSQL.test(words)) return 'alone';
  if (syntax.startsWith('postgresql') && ALONE_ON_POSTGRES.some((kind) => kind.test(words))) return 'alone';
  return SETTING.test(words) ? 'setting' : 'plain';
}

type Statement = Step & { readonly kind: Kind };

/** A file may wrap itself in BEGIN and COMMIT, with settings around them. Our transaction then takes their place. */
function unwrap(statements: readonly Statement[]): Record<'head' | 'body' | 'tail', Statement[]> {
  const body = [...statements];
  const isAround = (statement: Statement | undefined, kind: Kind): boolean =>
    statement !== undefined && [kind, 'pragma', 'setting'].includes(statement.kind);
  const head: Statement[] = [];
  const tail: Statement[] = [];
  while (isAround(body[0], 'begin')) head.push(body.shift()!);
  while (isAround(body.at(-1), 'commit')) tail.push(body.pop()!);
  return { head, body, tail };
}

export function planOf(migration: Migration, syntax: ExactSyntax, mixed: boolean | undefined): Plan {
  const { file, text, lineInFile } = migration.sql;
  const textOf = ({ start, end }: Step): string => text.slice(start, end);
  const at = ({ start }: Step, message: string): string => {
    const line = 1 + countLines(text, 0, start);
    return located({ file, line: lineInFile?.(line) ?? line }, message);
  };
  const steps = [...stepsOf(text, () => syntax, undefined)];
  const statements = steps.map((step) => ({ ...step, kind: kindOf(textOf(step), syntax) }));
  const problems = [...migration.problems, ...steps.flatMap((step) => (step.problem ? at(step, step.problem) : []))];
  const outside = { migration, inTransaction: false, before: [], skipped: new Set<number>(), problems };
  if (migration.executeInTransaction === false) return outside;

  const { head, body, tail } = unwrap(statements);
  const obstacle = body.find(({ kind }) => kind !== 'plain' && kind !== 'setting');
  if (!obstacle) {
    const before = head.filter(({ kind }) => kind === 'pragma').map(textOf);
    const skipped = [...head, ...tail].filter(({ kind }) => kind !== 'setting').map(({ start }) => start);
    return { ...outside, inTransaction: true, before, skipped: new Set(skipped) };
  }
  // MySQL commits at each change of schema, so nobody counts on a transaction there.
  if (syntax.startsWith('mysql')) return outside;
  const problem = 'This statement cannot run in the transaction of its migration';
  const isMixed = body.some(({ kind }) => kind === 'plain');
  const remedy = `Split the file here, or write executeInTransaction=false in ${file}.conf.`;
  if (migration.executeInTransaction || (isMixed && mixed === false)) {
    problems.push(at(obstacle, `${problem}. ${remedy}`));
  } else if (isMixed && !mixed) {
    log.log('warn', at(obstacle, `${problem}, so a failure would leave the file half applied. ${remedy}`));
  }
  return outside;
}
