// A template runs when it is awaited, since until then it may become part of another. So a write can be forgotten.
import { log } from '../log';
import { isRead } from '../sql/statement-kind';
import { tokenAt } from '../sql/tokens';
import type { TransactionScope } from '../transaction/scope';
import type { ScopeResource } from '../transaction/scope-resources';

const VERBS = new Set(
  'insert update delete replace merge call create alter drop truncate grant revoke lock'.split(' '),
);
const MAX_SHOWN = 200;

/** A write that has been neither run nor made part of another statement. */
interface Unsent {
  readonly sql: string;
  readonly owner: object;
}

/** Whether the text is a whole statement that writes. A query could as well be a subquery that was not needed. */
function isWholeWrite(sql: string): boolean {
  const first = tokenAt(sql, 0, 'any');
  if (first?.keyword === 'with') return !isRead(sql, 'any');
  return first !== undefined && VERBS.has(first.keyword) && tokenAt(sql, first.end, 'any')?.text !== '(';
}

function complaint({ sql }: Unsent): string {
  return `dataSource.sql\`${sql.replace(/\s+/g, ' ').trim().slice(0, MAX_SHOWN)}\` was never awaited, and so never ran`;
}

/** Keeps a transaction from committing without a write that was made in it. */
class UnsentInScope implements ScopeResource {
  readonly writes = new Set<Unsent>();

  constructor(readonly scope: TransactionScope) {}

  flush(isLast: boolean): undefined {
    const [first] = this.writes;
    if (isLast && first) this.scope.doom(`${complaint(first)}. Await it, or make it only where it is needed`);
  }

  completed(): undefined {
    this.writes.clear();
  }
}

const outside = new Set<Unsent>();
let collected: FinalizationRegistry<Unsent> | undefined;

function warnOf(write: Unsent): void {
  if (outside.delete(write)) log.log('warn', `${complaint(write)}.`);
}

/** Watches a statement of the data source `owner`, if it writes. Gives the function to call once it is used. */
export function expectUse(
  statement: object,
  sql: string,
  owner: object,
  scope: TransactionScope | undefined,
): (() => void) | undefined {
  if (!isWholeWrite(sql)) return undefined;
  const write = { sql, owner };
  if (scope && !scope.resources.hadLastFlush && !scope.hasEnded) {
    const { writes } = scope.resources.obtain(UnsentInScope, () => new UnsentInScope(scope));
    writes.add(write);
    return () => writes.delete(write);
  }
  collected ??= new FinalizationRegistry(warnOf);
  collected.register(statement, write, write);
  outside.add(write);
  return () => outside.delete(write) && collected?.unregister(write);
}

/** Call when a data source has closed. */
export function warnOfUnsent(owner: object): void {
  for (const write of outside) if (write.owner === owner) warnOf(write);
}
