// Results are built depth first, one nested select at a time. This gets their rows beforehand, a level at a time.
// Each statement is sent as it is written, once for each key, so only the waiting between them is saved.
import type { Query, QueryResult, ResultSet } from '../../database/query';
import { copyOfValue } from '../executor/batch';
import { resultKey } from '../executor/caching';
import { execute, type Executor } from '../executor/executor';
import { prepareNow } from '../executor/prepare';
import type { Statement } from '../statements/statement';
import { onlyReads } from './only-reads';
import { MAX_RUNS, type Run, SiblingGroups, type Wanted } from './sibling-groups';

/** The keys of results that need no rows any more. */
type Known = Pick<ReadonlySet<string>, 'has'>;

const SEES_EACH_SELECT = [
  'StatementHandler.prepare',
  'ParameterHandler.setParameters',
  'ResultSetHandler.handleResultSets',
] as const;

/** SQLite has no round trips to save. */
export function readsAhead({ dataSource }: Executor, { settings, plugins }: Statement): boolean {
  if (!settings.bulkNestedSelects || dataSource.dialect.name === 'sqlite') return false;
  return !plugins || !SEES_EACH_SELECT.some((point) => plugins.wraps(point));
}

/** For a step that is taken again in its turn, where its error is thrown. */
function orLater<T>(step: () => T[]): T[] {
  try {
    return step();
  } catch {
    return [];
  }
}

/** Gives nothing for a select that cannot be rendered. That is tried again in its turn, where the error is thrown. */
function runOrLater({ dataSource: { dialect } }: Executor, wanted: Wanted): Run | undefined {
  const { owner, mapping, parameter } = wanted;
  try {
    const statement = owner.nested(mapping.select);
    const plan = statement.planFor(mapping.select.row);
    const { query } = prepareNow({ statement, parameter, dialect });
    wanted.run = { key: resultKey(plan, query), statement, plan, query, rows: undefined };
    return wanted.run;
  } catch {
    return undefined;
  }
}

function mayHaveEffects({ dataSource }: Executor, statement: Statement, { sql }: Query): boolean {
  return statement.clearsSession || !onlyReads(sql, dataSource.dialect.syntax);
}

/** The rows that the nested selects of one result will need. */
export class ReadAhead {
  readonly siblings = new SiblingGroups();
  /** Every run that was sent, by its key. */
  readonly #sent = new Map<string, Run>();
  readonly #isShared: boolean;
  #isClosed = false;

  /** Shared rows serve several lazy properties, each of which makes objects of its own. */
  constructor(isShared = false) {
    this.#isShared = isShared;
  }

  /** Gets the rows of these selects, and of all that they lead to. Makes no promise when it has nothing to send. */
  load(executor: Executor, wanted: readonly Wanted[], known?: Known): Promise<void> | undefined {
    const pipelines = this.#pipelinesFor(executor, wanted, known);
    return pipelines.length === 0 ? undefined : this.#loadLevels(executor, pipelines, known);
  }

  /** Call when a select's turn has come. Without rows, it must be sent alone. */
  take(executor: Executor, statement: Statement, query: Query, key: string): QueryResult | undefined {
    const set = this.#takeRows(key);
    if (set) return { resultSets: [set], count: set.rows.length };
    if (!this.#isClosed && mayHaveEffects(executor, statement, query)) this.#close();
    return undefined;
  }

  /** The same, where the rows are at hand and lead to no further select. Else it gives nothing, and changes nothing. */
  takeLast({ plan, key }: Run): ResultSet | undefined {
    return plan.hasSelects ? undefined : this.#takeRows(key);
  }

  #takeRows(key: string): ResultSet | undefined {
    const run = this.#sent.get(key);
    const set = run?.rows;
    if (!set) return undefined;
    if (this.#isShared) return { columns: set.columns, rows: set.rows.map((row) => row.map(copyOfValue)) };
    run.rows = undefined;
    return set;
  }

  /** The selects after one with effects must see them. */
  #close(): void {
    this.#isClosed = true;
    this.#sent.clear();
  }

  #pipelinesFor(executor: Executor, wanted: readonly Wanted[], known: Known | undefined): Run[][] {
    if (this.#isClosed || wanted.length < 2) return [];
    const alike = new Map<string, Run[]>();
    let previous: Run | undefined;
    let group: Run[] | undefined;
    for (const each of wanted) {
      const run = runOrLater(executor, each);
      if (!run) continue;
      const { key, statement, query } = run;
      if (this.#sent.has(key) || known?.has(key) || executor.session?.results?.has(key)) continue;
      // Neighbours mostly have one text, which need not be judged or looked up again.
      if (previous?.statement !== statement || previous.query.sql !== query.sql) {
        if (mayHaveEffects(executor, statement, query)) return this.#forget([...alike.values()].flat());
        const name = `${statement.id} ${query.sql}`;
        group = alike.get(name) ?? [];
        alike.set(name, group);
      }
      previous = run;
      if (statement.readsCache) continue;
      group!.push(run);
      this.#sent.set(key, run);
    }
    const pipelines: Run[][] = [];
    for (const runs of alike.values()) {
      if (runs.length === 1) this.#forget(runs);
      else for (let at = 0; at < runs.length; at += MAX_RUNS) pipelines.push(runs.slice(at, at + MAX_RUNS));
    }
    return pipelines;
  }

  /** For runs that are not sent after all. */
  #forget(runs: readonly Run[]): [] {
    for (const { key } of runs) this.#sent.delete(key);
    return [];
  }

  async #loadLevels(executor: Executor, first: Run[][], known: Known | undefined): Promise<void> {
    let pipelines = first;
    while (pipelines.length > 0) {
      const found: Wanted[][] = [];
      for (const runs of pipelines) found.push(await this.#send(executor, runs));
      const next = found.flat();
      for (const wanted of next) if (isLazy(wanted)) this.siblings.add(wanted);
      const eager = next.filter((wanted) => !isLazy(wanted));
      pipelines = this.#pipelinesFor(executor, eager, known);
    }
  }

  /** Gives the nested selects of the rows that came. */
  async #send(executor: Executor, runs: readonly Run[]): Promise<Wanted[]> {
    const { statement: owner, query } = runs[0]!;
    const { timeZone } = executor.dataSource.dialect;
    executor.noteStatement?.(owner, query);
    const { answers = [] } = await execute(executor, owner, { ...query, runs: runs.map((run) => run.query) });
    const found: Wanted[] = [];
    runs.forEach((run, index) => {
      const set = answers[index];
      if (!set || this.#isClosed) return;
      run.rows = set;
      if (!run.plan.hasSelects) return;
      const selects = orLater(() => run.plan.selectsIn([set], timeZone));
      for (const { mapping, parameter } of selects) found.push({ owner, mapping, parameter });
    });
    return found;
  }
}

/** A constructor gets its argument at once, however that is declared. */
function isLazy({ mapping }: Wanted): boolean {
  return mapping.lazy && mapping.argument === undefined;
}
