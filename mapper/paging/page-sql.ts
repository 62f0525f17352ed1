// The SQL for one page of a select, and for its count.
import type { Dialect } from '../../database/dialect';
import type { Column } from '../../database/query';
import { quoteName } from '../../database/sql/quote-name';
import type { BoundSql } from '../sql/bound-sql';
import { assemble, listOf, type Piece, sliceOf } from './pieces';
import { type Outline, outlineOf, type Span } from './select-outline';

export interface SortTerm {
  /** Among the columns of the select. */
  readonly index: number;
  readonly direction: 'asc' | 'desc';
}

export interface Cut {
  readonly offset: number;
  readonly size: number;
  /** What goes before the statement's own order, and what goes after it. */
  readonly sort: readonly SortTerm[];
  readonly tieBreak: readonly SortTerm[];
}

/** In a subquery the columns are named by their places, since labels may repeat. */
export const columnAt = (index: number): string => `c${index + 1}`;

/** The name of each row's place in the statement's order. */
export const ROW_NUMBER = 'n';

/** MariaDB sorts the rows of an empty window as it likes. Each server skips the other's comment. */
const MYSQL_ROW_NUMBER = '/*M! rownum() */ /*!80000 row_number() over () */';

/** Without a limit, these two may ignore the order of a subquery. */
const NO_LIMIT = { mysql: ' limit 18446744073709551615', sqlite: ' limit -1', postgresql: '' };

const byPlace = ({ index, direction }: SortTerm): string => `${index + 1} ${direction}`;
const byName = ({ index, direction }: SortTerm): string => `${columnAt(index)} ${direction}`;
const limitOf = ({ size, offset }: Cut): Piece => [' limit ', { value: size }, ' offset ', { value: offset }];

const labelsOf = (columns: readonly Column[]): string[] => columns.map(({ label }) => label.toLowerCase());
const repeatsLabels = (columns: readonly Column[]): boolean => new Set(labelsOf(columns)).size < columns.length;

/** Writes the statements that are made from one select. */
export class PageSql {
  readonly outline: Outline;
  readonly #whole: BoundSql;
  readonly #dialect: Dialect['name'];

  constructor(whole: BoundSql, { name }: Dialect) {
    this.outline = outlineOf(whole);
    this.#whole = whole;
    this.#dialect = name;
  }

  /** Gives the columns, and no rows. */
  empty(): BoundSql {
    const body = this.#text(this.outline.body);
    // SQLite takes no limit after `values`, and a subquery would change labels that repeat.
    if (this.#dialect === 'sqlite' && this.outline.hasValues) {
      return this.#assemble(body, ' union all select * from (', body, ') limit 0');
    }
    // PostgreSQL refuses a limit after parentheses that hold one. Only there does a subquery keep all labels.
    const isWrapped = this.#dialect === 'postgresql';
    return this.#assemble(isWrapped ? ['select * from (', body, ') described'] : body, ' limit 0');
  }

  /** For a select that `takesLimit`, and `takesSort` if there is one. */
  limited(cut: Cut): BoundSql {
    const { body, lock } = this.outline;
    return this.#assemble(this.#text(body), this.#order(cut.sort, cut.tieBreak), limitOf(cut), this.#clause(lock));
  }

  /** For a select whose labels do not repeat, with no sort. */
  wrapped(cut: Cut): BoundSql {
    return this.#assemble('select * from (', this.#ordered([], cut.tieBreak), ') paged', limitOf(cut));
  }

  /** For any select. */
  numbered(cut: Cut, columns: readonly Column[]): BoundSql {
    const rows = this.#numbered(cut, columns);
    const select = ` select ${this.#labelled(columns)} from paged_numbered order by paged_numbered.${ROW_NUMBER}`;
    return this.#assemble(rows, select, limitOf(cut));
  }

  /** Rows with one `key` are a parent, which stands where its first row does. */
  parents(cut: Cut, columns: readonly Column[], key: readonly Piece[]): BoundSql {
    return this.#assemble(
      this.#numbered(cut, columns),
      [
        `, paged_groups as (select paged_numbered.*, min(${ROW_NUMBER}) over (partition by `,
        listOf(key),
        ') as head from paged_numbered)',
      ],
      ', paged_parents as (select paged_groups.*, dense_rank() over (order by head) as place from paged_groups)',
      ` select ${this.#labelled(columns)} from paged_parents`,
      [' where place > ', { value: cut.offset }, ' and place <= ', { value: cut.offset + cut.size }],
      ` order by paged_parents.place, paged_parents.${ROW_NUMBER}`,
    );
  }

  /** `columns` are needed where the database refuses a subquery whose labels repeat. */
  count(columns?: readonly Column[]): BoundSql {
    if (!columns) return this.#assemble('select count(*) from (', this.#unordered(), ') counted');
    return this.over(columns, 'count(*)');
  }

  countParents(columns: readonly Column[], key: readonly Piece[]): BoundSql {
    const total = ' select coalesce(sum(case when k0 = 0 then 1 else members end), 0) from paged_groups';
    return this.#assemble(this.#grouped(columns, this.#unordered(columns), key), total);
  }

  /** A select list over all rows, in any order. It names the columns by `columnAt`. */
  over(columns: readonly Column[], list: string): BoundSql {
    return this.#assemble(this.#named(columns, this.#unordered(columns)), ` select ${list} from paged_rows`);
  }

  /** Gives a row if any two rows are one parent: of all, or of those up to the end of a cut. For a select that `takesSort`. */
  merging(columns: readonly Column[], key: readonly Piece[], cut?: Cut): BoundSql {
    const ending = cut && [this.#order(cut.sort, cut.tieBreak, columns), ' limit ', { value: cut.offset + cut.size }];
    const rows = [this.#text(this.outline.innerBody), ending];
    const any = ' select 1 from paged_groups where k0 = 0 and members > 1 limit 1';
    return this.#assemble(this.#grouped(columns, rows, key), any);
  }

  /** Defines `paged_groups`: the rows by key. Numbering them is slow, so all with no identity are one group, `k0 = 1`. */
  #grouped(columns: readonly Column[], select: Piece, key: readonly Piece[]): Piece {
    const names = key.map((_, at) => `k${at}`).join(', ');
    const parts = listOf(key.map((part, at) => [part, ` as k${at}`]));
    return [
      this.#named(columns, select),
      [', paged_keys as (select ', parts, ` from (select paged_rows.*, 1 as ${ROW_NUMBER} from paged_rows) keyed)`],
      `, paged_groups as (select k0, count(*) as members from paged_keys group by ${names})`,
    ];
  }

  /** Defines `paged_numbered`: the rows, numbered in the order of the sort and the statement. */
  #numbered({ sort, tieBreak }: Cut, columns: readonly Column[]): Piece {
    if (sort.length === 0 || this.outline.takesSort) {
      return [this.#named(columns, this.#ordered(sort, tieBreak, columns)), this.#numbering('paged_numbered')];
    }
    const names = columns.map((_, index) => columnAt(index)).join(', ');
    const place = `row_number() over (order by ${sort.map(byName).join(', ')}, paged_unsorted.${ROW_NUMBER})`;
    return [
      this.#named(columns, this.#ordered([], tieBreak, columns)),
      this.#numbering('paged_unsorted'),
      `, paged_numbered as (select ${names}, ${place} as ${ROW_NUMBER} from paged_unsorted)`,
    ];
  }

  #numbering(name: string): string {
    const place = this.#dialect === 'mysql' ? MYSQL_ROW_NUMBER : 'row_number() over ()';
    return `, ${name} as (select paged_rows.*, ${place} as ${ROW_NUMBER} from paged_rows)`;
  }

  /** The select as a subquery that keeps its order and its lock. */
  #ordered(sort: readonly SortTerm[], tieBreak: readonly SortTerm[], columns?: readonly Column[]): Piece {
    const { innerBody, limit, lock } = this.outline;
    const order = this.#order(sort, tieBreak, columns);
    const ending = this.#clause(limit) ?? (order && NO_LIMIT[this.#dialect]);
    return [this.#text(innerBody), order, ending, this.#clause(lock)];
  }

  /** Counting needs an order only under a limit, and must not lock the rows of every other page. */
  #unordered(columns?: readonly Column[]): Piece {
    const { innerBody, limit } = this.outline;
    return [this.#text(innerBody), limit && [this.#order([], [], columns), this.#clause(limit)]];
  }

  /** `columns` are given where they will be renamed. */
  #order(sort: readonly SortTerm[], tieBreak: readonly SortTerm[], columns?: readonly Column[]): Piece {
    const labels = columns && this.#dialect === 'mysql' && repeatsLabels(columns) ? labelsOf(columns) : [];
    const own = this.outline.order.map(({ span, label }) => {
      const index = label ? labels.indexOf(label.name) : -1;
      return label && index >= 0 ? [`${index + 1}`, this.#text([[label.end, span[1]]])] : this.#text([span]);
    });
    const terms = listOf([...sort.map(byPlace), ...own, ...tieBreak.map(byPlace)]);
    return terms.length > 0 ? [' order by ', terms] : undefined;
  }

  /**
   * Defines `paged_rows`. MariaDB renames the columns of a union before it reads its order. So there the select is one
   * level down or, where repeated labels forbid that, is ordered by places.
   */
  #named(columns: readonly Column[], select: Piece): Piece {
    const names = columns.map((_, index) => columnAt(index)).join(', ');
    const isShielded = this.#dialect === 'mysql' && !repeatsLabels(columns);
    return [`with paged_rows (${names}) as (`, isShielded ? ['select * from (', select, ') labelled'] : select, ')'];
  }

  #labelled(columns: readonly Column[]): string {
    return columns.map(({ label }, index) => `${columnAt(index)} as ${quoteName(label, this.#dialect)}`).join(', ');
  }

  #clause(span: Span | undefined): Piece {
    return span && [' ', this.#text([span])];
  }

  #text(spans: readonly Span[]): Piece {
    return spans.map((span, at) => [at > 0 ? ' ' : '', sliceOf(this.#whole, ...span)]);
  }

  #assemble(...pieces: Piece[]): BoundSql {
    return assemble(this.#whole.syntax, pieces);
  }
}
