// What each select puts into the types of its rows: which fields it fills, from which columns, and which it adds.
import { autoMaps } from '../../mapper/results/assignments';
import { onlyIdentifies } from '../../mapper/results/inheritance';
import type { MybatisSettings } from '../../mapper/settings';
import { foldName, groupBy } from '../../support';
import type { TableUse } from '../analysis/sql-outline';
import { ofColumn } from './evidence';
import type { Field, Model } from './model';
import { camelCase, lowerIfShouted } from './names';
import { isId, type Member, type ResultTypes, type RowShape } from './result-types';
import type { Selected } from './sql-text';
import type { Speller, Survey } from './survey';

/** The columns of one variant of a select. */
interface Columns {
  readonly items: readonly Selected[];
  readonly unknown: readonly (TableUse | undefined)[];
  readonly hasJoins: boolean;
  readonly namespace: string;
}

/** Ends a map that nests itself, should the columns not. */
const MAX_DEPTH = 8;

export const hasJoins = ({ members, cases }: RowShape): boolean =>
  [...members, ...cases.flatMap((option) => option.members)].some(
    ({ joined, definition }) => joined && !definition.resultSet,
  );

/** A mapping names the label, or it has the prefix of a nested object. The Java type had no field for it then. */
function isClaimed({ members, cases }: RowShape, label: string): boolean {
  return [...members, ...cases.flatMap((option) => option.members)].some(
    ({ definition: { column, columnPrefix }, joined }) => {
      if (columnPrefix) return label.startsWith(columnPrefix.toLowerCase());
      return !joined && column?.toLowerCase() === label;
    },
  );
}

export const itemLabelled = (items: readonly Selected[], label: string): Selected | undefined =>
  items.find((item) => item.label.toLowerCase() === label.toLowerCase());

/** The distinct select lists of a statement. A database has the last word on the first. */
function listsOf({ texts, described }: Survey): Pick<Columns, 'items' | 'unknown'>[] {
  const all = texts.map((text) => text.selectList());
  const lists = [...groupBy(all, ({ items }) => items.map(({ label }) => label).join()).values()].map(
    ([list]) => list!,
  );
  const [first, ...others] = lists;
  if (!described || !first) return lists;
  const items = described.map(({ label, type }, index): Selected => {
    const written = itemLabelled(first.items, label) ?? (first.unknown.length === 0 ? first.items[index] : undefined);
    // PostgreSQL gives labels in lower case.
    const spelt = written?.label.toLowerCase() === label.toLowerCase() ? written.label : label;
    return { sql: label, ...written, label: spelt, evidence: ofColumn(type, 'result') ?? written?.evidence };
  });
  return [{ items, unknown: [] }, ...others];
}

function fill(field: Field, item: Selected | undefined): void {
  const column = item?.column;
  field.slot.evidence.push(item?.evidence);
  if (column) field.slot.columns.push(column);
  const isCertain = column?.definition ? !column.definition.isNullable : column?.name === 'id';
  field.isNullable ||= !(item?.isCount ?? false) && !(isCertain && !column?.from?.isOptional);
}

export class Selections {
  /** Some column fills a field only if underscores are left out of its label. */
  needsCamelCase = false;
  readonly #types: ResultTypes;
  readonly #settings: MybatisSettings;
  readonly #spell: Speller;

  constructor(types: ResultTypes, settings: MybatisSettings, spell: Speller) {
    this.#types = types;
    this.#settings = settings;
    this.#spell = spell;
  }

  add(survey: Survey): void {
    const [shape, ...later] = this.#types.ofStatement(survey.id);
    const { namespace } = survey;
    if (!shape) return;
    shape.slot.model?.homes.add(namespace).add(survey.texts[0]?.tables[0]?.name ?? '');
    for (const list of listsOf(survey)) this.#select(shape, { ...list, hasJoins: hasJoins(shape), namespace }, '', []);
    for (const other of later) {
      this.#select(other, { items: [], unknown: [undefined], hasJoins: hasJoins(other), namespace }, '', []);
    }
  }

  #select(shape: RowShape, columns: Columns, prefix: string, around: readonly RowShape[]): void {
    // Cases may have discriminators of their own, and lead back.
    const options = new Set([shape]);
    for (const option of options) for (const next of option.cases) options.add(next);
    for (const option of options) this.#selectAs(option, columns, prefix, around);
  }

  #selectAs(shape: RowShape, columns: Columns, prefix: string, around: readonly RowShape[]): void {
    const { model } = shape.slot;
    const items = columns.items.filter(({ label }) => label.toLowerCase().startsWith(prefix.toLowerCase()));
    if (!model || (around.includes(shape) && prefix === '') || around.length > MAX_DEPTH) return;
    if (around.length > 0 && items.length === 0) return model.select(new Set());
    const filled: [Model, Field][] = [];
    for (const member of shape.members) {
      filled.push(...this.#member(model, member, columns, prefix, [...around, shape]));
    }

    if (autoMaps(shape, columns.hasJoins, this.#settings)) {
      for (const item of items.filter(({ label }) => !isClaimed(shape, label.slice(prefix.length).toLowerCase()))) {
        filled.push(...this.#automatic(model, item, item.label.slice(prefix.length), columns.namespace));
      }
      if (columns.unknown.length > 0 && shape.members.length === 0) filled.push(...this.#unknown(model));
    }
    // A nested object of which no column is selected is never made.
    if (around.length > 0 && filled.length === 0 && columns.unknown.length === 0) return;
    for (const owner of new Set([model, ...filled.map(([each]) => each)])) {
      owner.select(new Set(filled.filter(([each]) => each === owner).map(([, field]) => field.name)));
    }
  }

  #member(
    model: Model,
    { definition, path, joined }: Member,
    columns: Columns,
    prefix: string,
    around: readonly RowShape[],
  ): [Model, Field][] {
    if (onlyIdentifies(definition)) return [];
    const fields = this.#types.fieldsAlong(model, path);
    const field = fields.at(-1)![1];
    if (joined) {
      const own = definition.resultSet ? { ...columns, items: [], unknown: [undefined] } : columns;
      this.#select(joined, own, prefix + (definition.columnPrefix ?? ''), around);
      field.isNullable ||= !field.slot.item;
      return fields;
    }
    const name = definition.column?.toLowerCase() ?? '';
    const [table, rival] = around.length === 1 ? columns.unknown : [];
    const assumed = around.length === 1 && columns.unknown.length > 0;
    const column = { table: rival ? undefined : table?.name, name, from: table, definition: undefined };
    const item =
      itemLabelled(columns.items, prefix + name) ?? (assumed ? { label: name, sql: name, column } : undefined);
    if (definition.select !== undefined) {
      const isByKey = around
        .at(-1)!
        .members.some((other) => isId(other.definition) && other.definition.column === definition.column);
      field.isNullable ||= !(field.slot.item && isByKey);
      return item || /[=,]/.test(name) ? fields : [];
    }
    if (item) fill(field, item);
    return item ? fields : [];
  }

  #automatic(model: Model, item: Selected, label: string, namespace: string): [Model, Field][] {
    // No bean has a property `count(*)`.
    if (!/^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}\p{N}_$]+)*$/u.test(label) || label.includes('__proto__')) return [];
    const parts = label.split('.');
    const path = parts.map((part, index) => this.#fieldName(index === 0 ? model : undefined, part, namespace));
    const fields = this.#types.fieldsAlong(model, path);
    const field = fields.at(-1)![1];
    if (!field.slot.model && !field.slot.item) fill(field, item);
    return fields;
  }

  #fieldName(model: Model | undefined, label: string, namespace: string): string {
    const names = [...(model?.allFields.keys() ?? [])];
    const same =
      names.find((name) => name === label) ?? names.find((name) => name.toLowerCase() === label.toLowerCase());
    const similar = names.find((name) => name.toLowerCase() === foldName(label));
    this.needsCamelCase ||= same === undefined && similar !== undefined;
    const own =
      this.#settings.mapUnderscoreToCamelCase && /[^_]_+[^_]/.test(label) ? camelCase(label) : lowerIfShouted(label);
    return same ?? similar ?? (/[A-Z]/.test(own) ? own : (this.#spell(own, namespace) ?? own));
  }

  /** With `select *`, a type that a result map describes is taken to be the table's. Any other must take any column. */
  #unknown(model: Model): [Model, Field][] {
    const mapped = [...model.allFields.values()].filter(({ isMapped, slot }) => isMapped && !slot.model && !slot.item);
    model.isOpen ||= !mapped.some(({ isId }) => isId);
    this.needsCamelCase ||= mapped.some(({ slot }) =>
      slot.columns.some(({ name }) => name.includes('_') && foldName(name) === slot.name.toLowerCase()),
    );
    return model.isOpen ? [] : mapped.map((field) => [model, field]);
  }
}
