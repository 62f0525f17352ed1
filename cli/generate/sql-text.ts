import { closing, keyword, split, type Token, tokensOf, unquoted } from '../../database/sql/tokens';
import type { Table, TableColumn } from '../analysis/schema';
import { allTablesOf, clausesOf, isName, nameOf, tablesOf, type TableUse } from '../analysis/sql-outline';
import type { Variant } from '../analysis/variants';
import type { ColumnName, Evidence } from './evidence';

/** A column as a statement names it. */
export interface ColumnUse extends ColumnName {
  readonly from: TableUse | undefined;
  /** Absent without a database. */
  readonly definition: TableColumn | undefined;
}

/** One item of a select list. */
export interface Selected {
  readonly label: string;
  /** Its SQL, without an alias. */
  readonly sql: string;
  readonly column?: ColumnUse;
  readonly evidence?: Evidence;
  readonly isCount?: boolean;
  readonly isAggregate?: boolean;
}

const AGGREGATES = /^(count|sum|min|max|avg|group_concat|string_agg|json_arrayagg|json_agg|array_agg)$/;
const NO_COLUMN = /^(and|or|not|null|true|false|end|then|else|when|where|set|current_\w+)$/;

/** One variant of a statement, read as far as inferring types needs. */
export class SqlText {
  readonly variant: Variant;
  readonly tokens: readonly Token[];
  readonly clauses: ReadonlyMap<string, readonly Token[]>;
  readonly tables: readonly TableUse[];
  readonly allTables: readonly TableUse[];
  readonly #schema: ReadonlyMap<string, Table>;

  /** `schema` has the tables that a database knows, by their names in lower case. */
  constructor(variant: Variant, schema: ReadonlyMap<string, Table>) {
    this.variant = variant;
    this.tokens = tokensOf(variant.bound.sql, variant.bound.syntax);
    this.clauses = clausesOf(this.tokens);
    this.tables = tablesOf(this.tokens);
    this.allTables = allTablesOf(this.tokens);
    this.#schema = schema;
  }

  /** The column that these tokens are, if they are nothing more. */
  column(tokens: readonly Token[]): ColumnUse | undefined {
    const last = tokens.at(-1);
    const isPath =
      tokens.length % 2 === 1 && tokens.every((token, at) => (at % 2 === 1 ? token.text === '.' : isName(token)));
    if (!last || !isPath || (tokens.length === 1 && NO_COLUMN.test(keyword(last)))) return undefined;
    const name = nameOf(last);
    const qualifier = tokens.at(-3);
    const definitionIn = (use?: TableUse) =>
      this.#schema.get(use?.name ?? '')?.columns.find((each) => each.name.toLowerCase() === name);
    const only = this.tables.length === 1 ? this.tables[0] : undefined;
    const from = qualifier
      ? this.allTables.find(({ alias }) => alias === nameOf(qualifier))
      : (this.allTables.find(definitionIn) ?? only);
    return { table: from?.name || undefined, name, from, definition: definitionIn(from) };
  }

  /** The column whose name ends at this token. */
  columnEndingAt(index: number): ColumnUse | undefined {
    const start = this.tokens[index - 1]?.text === '.' ? index - 2 : index;
    return start < 0 ? undefined : this.column(this.tokens.slice(start, index + 1));
  }

  /** The select list. `unknown` has the table of each `*` that no database could expand. */
  selectList(): { items: Selected[]; unknown: (TableUse | undefined)[] } {
    const clause = this.clauses.get('returning') ?? this.clauses.get('select');
    const list = { items: [] as Selected[], unknown: [] as (TableUse | undefined)[] };
    if (!clause || this.variant.guesses.some(({ trust }) => trust === 'none')) list.unknown.push(undefined);
    const start = /^(distinct|all)$/.test(keyword(clause?.[0])) ? 1 : 0;
    for (const tokens of clause ? split(clause.slice(start), ',') : []) {
      if (tokens.at(-1)?.text !== '*') {
        if (tokens.length > 0) list.items.push(this.#selected(tokens));
        continue;
      }
      for (const from of this.tables.filter(({ alias }) => tokens.length === 1 || alias === nameOf(tokens[0]!))) {
        const columns = this.#schema.get(from.name)?.columns;
        if (!columns) list.unknown.push(from);
        for (const definition of columns ?? []) {
          const column = { table: from.name, name: definition.name.toLowerCase(), from, definition };
          list.items.push({ label: definition.name, sql: definition.name, column });
        }
      }
    }
    return list;
  }

  #selected(tokens: readonly Token[]): Selected {
    const last = tokens.at(-1)!;
    const before = tokens.at(-2);
    const followsValue = before !== undefined && (before.kind !== 'symbol' || /[)?]/.test(before.text));
    const hasAlias = followsValue && (last.kind === 'string' || isName(last)) && !NO_COLUMN.test(keyword(last));
    const value = hasAlias ? tokens.slice(0, keyword(before) === 'as' ? -2 : -1) : tokens;
    const end = value.at(-1) ?? last;
    const sql = this.variant.bound.sql.slice(tokens[0]!.start, end.end);
    const column = this.column(value);
    const label = hasAlias || column ? unquoted(last) : sql;
    const calls = value.flatMap((token, at) => (value[at + 1]?.text === '(' ? [token.keyword] : []));
    const isPlain = !value.some((token) => /^(over|select)$/.test(token.keyword));
    const isCount =
      keyword(value[0]) === 'count' && keyword(value[1]) === '(' && closing(value, 1) === value.length - 1;
    const evidence = isCount ? ({ type: 'number', source: 'usage' } as const) : undefined;
    return {
      label,
      sql,
      column,
      evidence,
      isCount,
      isAggregate: isPlain && calls.some((name) => AGGREGATES.test(name)),
    };
  }
}
