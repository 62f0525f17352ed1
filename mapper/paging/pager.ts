import type { PooledDataSource } from '../../database/pooled-data-source';
import type { Column, ResultSet } from '../../database/query';
import { sqlCache } from '../../database/sql/sql-cache';
import { about, ExecutorError } from '../errors';
import type { Executor } from '../executor/executor';
import { bindRendered } from '../executor/prepare';
import { fetchRows, type StatementCall } from '../executor/select';
import { Layout } from '../results/layout';
import type { ResultPlan } from '../results/result-plan';
import type { BoundSql } from '../sql/bound-sql';
import { type Cases, findCases } from './cases';
import { type Cut, PageSql } from './page-sql';
import { fillsCollection, fillsJoin, parentKey } from './parent-key';
import type { Piece } from './pieces';
import type { PageRequest } from './requests';
import { sortTerms } from './sort';

type Columns = readonly Column[];
type Written = BoundSql | Promise<BoundSql>;

const knownColumns = new WeakMap<PooledDataSource, ReturnType<typeof sqlCache<Columns>>>();

/** Whether several rows are meant to make one result. */
export function hasParents({ mappings }: ResultPlan): boolean {
  return mappings.some((mapping) => mapping.kind === 'join' && mapping.collection !== undefined);
}

/** Picks the SQL for the page and the count of one call. It gives a promise only where it must ask the database. */
export class Pager {
  readonly #executor: Executor;
  readonly #call: StatementCall;
  readonly #plan: ResultPlan;
  readonly #sort: PageRequest['sort'];
  readonly #tieBreak: PageRequest['sort'];
  #asked: { readonly sql: string; readonly columns: Columns } | undefined;
  #cases: Promise<Cases> | undefined;

  /** `key` names the properties that order whatever nothing else does. */
  constructor(
    executor: Executor,
    call: StatementCall,
    plan: ResultPlan,
    { sort }: PageRequest,
    key: readonly string[],
  ) {
    this.#executor = executor;
    this.#call = call;
    this.#plan = plan;
    this.#sort = sort && Object.keys(sort).length > 0 ? sort : undefined;
    this.#tieBreak = key.length > 0 ? Object.fromEntries(key.map((name) => [name, 'asc'])) : undefined;
  }

  page(whole: BoundSql, offset: number, size: number): Written {
    const { dialect } = this.#call;
    const sql = new PageSql(whole, dialect);
    const { takesLimit, takesSort, mayRepeatLabels } = sql.outline;
    const byParent = hasParents(this.#plan);
    if (!byParent && !this.#sort && !this.#tieBreak) {
      const cut = { offset, size, sort: [], tieBreak: [] };
      if (takesLimit) return sql.limited(cut);
      if (!mayRepeatLabels) return sql.wrapped(cut);
    }
    return this.#withColumns(sql, (columns) => {
      const { maps, hasJoins } = this.#plan;
      const layout = this.#layoutOf(columns);
      const sort = sortTerms(this.#sort, maps[0]!, layout, hasJoins);
      const cut = { offset, size, sort, tieBreak: sortTerms(this.#tieBreak, maps[0]!, layout, hasJoins) };
      if (byParent) return this.#withKey(sql, layout, (key) => this.#parents(sql, cut, layout, key));
      return takesSort ? sql.limited(cut) : sql.numbered(cut, columns);
    });
  }

  count(whole: BoundSql): Written {
    const { dialect } = this.#call;
    const sql = new PageSql(whole, dialect);
    if (hasParents(this.#plan)) {
      return this.#withColumns(sql, (columns) =>
        this.#withKey(sql, this.#layoutOf(columns), (key) => sql.countParents(columns, key)),
      );
    }
    const needsNames = dialect.name === 'mysql' && sql.outline.mayRepeatLabels;
    return needsNames ? this.#withColumns(sql, (columns) => sql.count(columns)) : sql.count();
  }

  /** Ranking parents is slow. Where there are no children to gather, a look for parents that repeat may spare it. */
  #parents(sql: PageSql, cut: Cut, layout: Layout, key: readonly Piece[]): Written {
    const map = this.#plan.maps[0]!;
    const { columns } = layout;
    if (!sql.outline.takesSort || fillsCollection(map, layout)) return sql.parents(cut, columns, key);
    const laterRowsMatter = fillsJoin(map, layout);
    return this.#ask(sql.merging(columns, key, laterRowsMatter ? undefined : cut)).then(({ rows }) =>
      rows.length > 0 ? sql.parents(cut, columns, key) : sql.limited(cut),
    );
  }

  #withKey(sql: PageSql, layout: Layout, write: (key: readonly Piece[]) => Written): Written {
    const map = this.#plan.maps[0]!;
    const { name } = this.#call.dialect;
    if (!map.discriminator) return write(parentKey(map, layout, name));
    this.#cases ??= findCases(map, layout, name, (list) => this.#ask(sql.over(layout.columns, list)));
    return this.#cases.then((cases) => write(parentKey(map, layout, name, cases)));
  }

  /** Columns that fill nothing are reported when the rows are mapped, and need not be twice. */
  #layoutOf(columns: Columns): Layout {
    const zone = this.#call.dialect.timeZone;
    const { context } = this.#plan.mappers[0]!.compile(columns, zone).layout;
    const settings = { ...context.settings, autoMappingUnknownColumnBehavior: 'NONE' as const };
    return new Layout({ ...context, settings }, columns, zone);
  }

  /** Not by the data source's `describe`: that takes a second connection, which does not see the transaction's tables. */
  #withColumns(sql: PageSql, write: (columns: Columns) => Written): Written {
    const { dataSource } = this.#executor;
    if (!knownColumns.has(dataSource)) knownColumns.set(dataSource, sqlCache(500));
    const remembered = knownColumns.get(dataSource)!;
    const empty = sql.empty();
    const known = this.#asked?.sql === empty.sql ? this.#asked.columns : remembered.get(empty.sql);
    if (known) return write(known);
    return this.#ask(empty).then(({ columns }) => {
      this.#asked = { sql: empty.sql, columns };
      if (!sql.outline.hasStar) remembered.set(empty.sql, columns);
      return write(columns);
    });
  }

  async #ask(question: BoundSql): Promise<ResultSet> {
    const { resultSets } = await fetchRows(this.#executor, this.#call, await bindRendered(this.#call, question));
    if (resultSets[0]) return resultSets[0];
    throw new ExecutorError(about(this.#call.statement, 'gives no columns, so it cannot be paged.'));
  }
}
