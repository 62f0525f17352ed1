// Tells one row from many, where the SQL shows it.
import { closing, keyword, split, type Token } from '../../database/sql/tokens';
import type { Table } from '../analysis/schema';
import type { TableUse } from '../analysis/sql-outline';
import { singular } from './names';
import { isId, type RowShape } from './result-types';
import { hasJoins, itemLabelled } from './selections';
import type { ColumnUse, SqlText } from './sql-text';
import type { Survey } from './survey';

/** `assumed` is a list for want of knowing better. */
type Cardinality = 'one' | 'optional' | 'many' | 'assumed';

/** A side of an equation: a column, or a value that is the same for all rows. */
type Side = ColumnUse | 'parameter' | 'constant' | undefined;

function conjunctsOf(tokens: readonly Token[]): Token[][] {
  if (split(tokens, 'or').length > 1) return [];
  return split(tokens, 'and').flatMap((part) =>
    part[0]?.text === '(' && closing(part, 0) === part.length - 1 ? conjunctsOf(part.slice(1, -1)) : [part],
  );
}

function equationsOf(text: SqlText): [Side, Side][] {
  const sideOf = (tokens: readonly Token[]): Side => {
    const [only, ...more] = tokens.filter(({ text }) => !/^[()]$/.test(text));
    if (only && more.length === 0 && only.text === '?') return 'parameter';
    return only && more.length === 0 && /^['\d]/.test(only.text) ? 'constant' : text.column(tokens);
  };
  const joins = split(text.clauses.get('from') ?? [], 'join').map((piece) =>
    (split(piece, 'on')[1] ?? []).filter((token) => !/^(left|right|inner|outer|cross|full)$/.test(token.keyword)),
  );
  return [text.clauses.get('where') ?? [], ...joins]
    .flatMap(conjunctsOf)
    .map((conjunct) => split(conjunct, '='))
    .flatMap(([left, right, more]): [Side, Side][] => (left && right && !more ? [[sideOf(left), sideOf(right)]] : []));
}

/** The columns of a shape's `<id>`, as a select gives them. Empty if it leaves one out. */
function idColumnsOf(text: SqlText, shape: RowShape | undefined): ColumnUse[] {
  const { items, unknown } = text.selectList();
  const labels = shape?.members.flatMap(({ definition }) => (isId(definition) ? [definition.column ?? ''] : [])) ?? [];
  const columns = labels.flatMap((label) => {
    const starred = unknown[0] && {
      table: unknown[0].name,
      name: label.toLowerCase(),
      from: unknown[0],
      definition: undefined,
    };
    return itemLabelled(items, label)?.column ?? starred ?? [];
  });
  return columns.length === labels.length ? columns : [];
}

export class Cardinalities {
  readonly #schema: ReadonlyMap<string, Table>;
  readonly #learnt = new Map<string, string[][]>();

  constructor(schema: ReadonlyMap<string, Table>) {
    this.#schema = schema;
  }

  /** The `<id>` of a select's result map is a key of its first table. */
  learnKey({ texts: [text] }: Survey, shape: RowShape | undefined): void {
    const [table] = text?.tables ?? [];
    const columns = text && !text.clauses.has('group') ? idColumnsOf(text, shape) : [];
    if (!table || columns.length === 0 || columns.some(({ from }) => from?.alias !== table.alias)) return;
    this.#learnt.set(table.name, [...(this.#learnt.get(table.name) ?? []), columns.map(({ name }) => name)]);
  }

  /** What holds for every variant. */
  of({ texts, body }: Survey, shape: RowShape | undefined): Cardinality {
    const all = body.isCall ? ['assumed'] : texts.map((text) => this.#ofText(text, shape));
    return (['many', 'assumed', 'optional'] as const).find((each) => all.includes(each)) ?? 'one';
  }

  #ofText(text: SqlText, shape: RowShape | undefined): Cardinality {
    const { clauses, tables } = text;
    const limit = (clauses.get('limit') ?? clauses.get('fetch'))?.map(keyword).join(' ');
    const isCompound = ['union', 'intersect', 'except'].some((word) => clauses.has(word));
    const { items, unknown } = text.selectList();
    const isAggregate = !isCompound && !clauses.has('group') && items.some((item) => item.isAggregate);
    if (isAggregate) return !clauses.has('having') && items.some((item) => item.isCount) ? 'one' : 'optional';
    if (/^(\S+ , )?1$|^(first|next) (1 )?rows? only$/.test(limit ?? '')) return 'optional';
    if (isCompound) return 'many';
    const isOneInsert =
      clauses.has('insert') && split(clauses.get('values') ?? [], ',').length === 1 && !clauses.has('select');
    if (isOneInsert || (clauses.has('select') && !clauses.has('from'))) return 'optional';

    const equations = equationsOf(text);
    const isFixed = this.#fixedColumns(text, equations);
    const ids = shape && hasJoins(shape) ? idColumnsOf(text, shape) : [];
    const isDistinct = keyword(clauses.get('select')?.[0]) === 'distinct' && unknown.length === 0;
    const isAllAlike = isDistinct && items.every(({ column }) => column?.from && isFixed(column));
    const isOne =
      isAllAlike ||
      (ids.length > 0 ? ids.every(isFixed) : tables.length > 0 && tables.every((from) => isFixed({ from, name: '*' })));
    if (isOne) return 'optional';
    const picksByValue = equations.some((sides) => sides.includes('parameter'));
    return picksByValue && limit === undefined && !clauses.has('group') ? 'assumed' : 'many';
  }

  /** Tells which columns have one value in all rows. Where a table's key has, so have all of its columns. */
  #fixedColumns(
    { tables }: SqlText,
    equations: readonly [Side, Side][],
  ): (column: Pick<ColumnUse, 'from' | 'name'>) => boolean {
    const fixed = new Set<string>();
    const keyOf = ({ from = tables[0], name }: Pick<ColumnUse, 'from' | 'name'>): string => `${from?.alias}.${name}`;
    const isFixed = (column: Pick<ColumnUse, 'from' | 'name'>): boolean =>
      fixed.has(keyOf(column)) || fixed.has(keyOf({ ...column, name: '*' }));
    for (let known = -1; known < fixed.size;) {
      known = fixed.size;
      for (const [side, other] of equations.flatMap(([left, right]) => [
        [left, right],
        [right, left],
      ])) {
        if (typeof side === 'object' && other !== undefined && (typeof other === 'string' || isFixed(other))) {
          fixed.add(keyOf(side));
        }
      }
      for (const from of tables) {
        if (this.#keysOf(from).some((key) => key.every((name) => isFixed({ from, name })))) {
          fixed.add(keyOf({ from, name: '*' }));
        }
      }
    }
    return isFixed;
  }

  #keysOf({ name }: TableUse): readonly (readonly string[])[] {
    const table = this.#schema.get(name);
    if (table && !table.isView) return table.keys.map((key) => key.map((column) => column.toLowerCase()));
    const bare = name.replace(/^(sys|t|tb|tbl)_/, '');
    const byConvention = ['id', ...[name, bare, singular(bare)].flatMap((stem) => [`${stem}_id`, `${stem}id`])];
    return name === '' ? [] : (this.#learnt.get(name) ?? byConvention.map((column) => [column]));
  }
}
