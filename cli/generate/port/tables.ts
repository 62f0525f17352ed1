// From an entity of MyBatis-Plus to the @Table of its mapper.
import type { TableDecoration } from '../../../mapper/table/table-decorator';
import { defaultColumnName } from '../../../mapper/table/table-model';
import { problemAt, simpleName } from '../../../support';
import type { Table } from '../../analysis/schema';
import { type Attributes, attributesOf, itemsOf, textOf } from '../../java/constants';
import { MYBATIS_PLUS } from '../../java/interfaces';
import { type JavaType, ownTypeOf } from '../../java/java-names';
import { lineageOf, type Property, propertiesOf } from '../../java/properties';
import type { Declaration, JavaClass } from '../../java/syntax';
import type { PortContext } from './context';
import { type FieldFacts, isCarried } from './type-source';

/** The keys that are read of those under `mybatis-plus.global-config.db-config`. */
export const GLOBAL_KEYS = [
  'table-prefix',
  'table-underline',
  'schema',
  'id-type',
  'logic-delete-field',
  'logic-delete-value',
  'logic-not-delete-value',
] as const;

export interface TableSettings {
  readonly global: (key: (typeof GLOBAL_KEYS)[number]) => string | undefined;
  /** Columns are in snake case unless the application says otherwise. */
  readonly snakeCase: boolean;
}

interface Column {
  readonly property: Property;
  readonly name: string;
  readonly id: Attributes | undefined;
  readonly field: Attributes;
}

const JSON_HANDLER = /^(Jackson3?|Gson|Fastjson2?|AbstractJson)TypeHandler$/;

const snakeCase = (name: string): string => name.replace(/(?<!^)[A-Z]/g, '_$&').toLowerCase();
const unquoted = (name: string): string => name.replace(/[`"[\]]/g, '');

export class Entity {
  readonly row: JavaType;
  readonly tableName: string;
  readonly #context: PortContext;
  readonly #settings: TableSettings;
  readonly #properties: readonly Property[];
  readonly #columns: readonly Column[];

  /** Throws a BuilderError for a value that is not known. */
  constructor(row: JavaType, context: PortContext, settings: TableSettings) {
    this.row = row;
    this.#context = context;
    this.#settings = settings;
    const classes = lineageOf(row, context.names).flatMap(({ source }) => source ?? []);
    const table = classes.map((source) => this.#attributes(source, source, 'TableName')).find(Boolean) ?? {};
    this.tableName = this.#nameOf(table);
    this.#properties = propertiesOf(row, context.names);
    this.#columns = this.#properties.flatMap((property) => {
      const { name, via, declaration, owner } = property;
      const id = this.#attributes(declaration, owner, 'TableId');
      const field = this.#attributes(declaration, owner, 'TableField') ?? {};
      const isLeftOut = field.exist === false || itemsOf(table.excludeProperty).includes(name);
      if (via !== 'field' || declaration.modifiers.has('transient') || isLeftOut) return [];
      const given = unquoted(textOf(id?.value) || textOf(field.value));
      return { property, id, field, name: given || (settings.snakeCase ? snakeCase(name) : name) };
    });
  }

  /**
   * Throws a BuilderError where a BaseMapper would do something else than in Java. `table` is the database's.
   * The result is asked for once all statements are known, since they decide which getters become fields.
   */
  decorate(facts: FieldFacts, table: Table | undefined): () => TableDecoration {
    const version = this.#version();
    const softDelete = this.#softDelete(facts);
    const key = this.#key(table, [version, softDelete], facts).map(({ property }) => property.name);
    const stored = new Map(this.#columns.map((column) => [column.property, column]));
    for (const property of this.#properties) {
      const column = stored.get(property);
      const defined = table?.columns.find(({ name }) => name.toLowerCase() === column?.name.toLowerCase());
      const byColumn = defined && (defined.isNullable ? 'nullable' : 'notNull');
      const isKey = key.length === 1 && key[0] === property.name;
      if (column) this.#review(column, facts);
      facts.fillings.add(property, column ? (byColumn ?? (isKey ? 'notNull' : 'unknown')) : 'absent');
      if (column) facts.fillings.addRows(property.type, undefined);
    }

    const renamed = this.#columns.filter(
      ({ property, name }) => defaultColumnName(property.name, this.#settings.snakeCase) !== name,
    );
    return () => {
      const exclude = this.#properties.filter((property) => !stored.has(property) && isCarried(property, facts));
      return {
        name: this.tableName,
        ...(key.join() !== 'id' && { id: key.length > 1 ? key : key[0] }),
        ...(version && { version: version.property.name }),
        ...(softDelete && { softDelete: softDelete.property.name }),
        ...(exclude.length > 0 && { exclude: exclude.map(({ name }) => name) }),
        ...(renamed.length > 0 && {
          columns: Object.fromEntries(renamed.map((each) => [each.property.name, each.name])),
        }),
      };
    };
  }

  #attributes(declaration: Declaration, scope: JavaClass, name: string): Attributes | undefined {
    const { names } = this.#context;
    const found = names.annotationsOf(declaration, scope, MYBATIS_PLUS).find((each) => simpleName(each.name) === name);
    return found && attributesOf(found, scope, names);
  }

  #on({ declaration, owner }: Property, name: string): Attributes | undefined {
    return this.#attributes(declaration, owner, name);
  }

  #nameOf({ value, schema, keepGlobalPrefix }: Attributes): string {
    const { global } = this.#settings;
    const { name } = this.row;
    const derived = global('table-underline') === 'false' ? name[0]!.toLowerCase() + name.slice(1) : snakeCase(name);
    const prefix = !value || keepGlobalPrefix ? (global('table-prefix') ?? '') : '';
    return unquoted(
      [textOf(schema) || global('schema'), prefix + (textOf(value) || derived)].filter(Boolean).join('.'),
    );
  }

  #key(table: Table | undefined, others: readonly (Column | undefined)[], facts: FieldFacts): Column[] {
    const { remark, long } = this.#context;
    const { name, origin } = this.row.source!;
    const key = this.#columns.find(({ id }) => id) ?? this.#columns.find(({ property }) => property.name === 'id');
    if (!key) {
      const primary = this.#columns.filter((column) => table?.primaryKey.includes(column.name));
      if (primary.length > 0) return primary;
      if (this.#columns.length === 0) throw problemAt(origin, `${name} has no columns`);
      remark('table', origin, `${name} has no @TableId, so all of its columns are the key`);
      return this.#columns.filter((column) => !others.includes(column));
    }
    const { declaration, type, owner } = key.property;
    const chosen = [textOf(key.id?.type), this.#settings.global('id-type') ?? ''].find(
      (each) => !/^(none)?$/i.test(each),
    );
    if (chosen === undefined && this.#settings.global('id-type') === undefined) {
      const message =
        'is not set, so Java made the keys of tables whose @TableId has no type. Set them before an insert';
      remark('table', { file: 'id-type' }, message);
    } else if (chosen !== undefined && !/^(auto|input)$/i.test(chosen)) {
      remark('table', declaration.origin, `${owner.name}.${declaration.name} (${chosen}): set it before an insert`);
    }
    if (/^(assign.id|id.worker)$/i.test(chosen ?? '') && /^long$/i.test(type.name) && long === 'number') {
      facts.retyped.set(declaration, { type: 'bigint', reason: 'A snowflake id is too large for a number.' });
    }
    return [key];
  }

  #version(): Column | undefined {
    const column = this.#columns.find(({ property }) => this.#on(property, 'Version'));
    if (!column || /^(byte|short|int|integer|long)$/i.test(column.property.type.name)) return column;
    const { owner, declaration } = column.property;
    const message = `${owner.name}.${declaration.name} is no number, so updates neither compare nor raise it`;
    this.#context.remark('table', declaration.origin, message);
    return undefined;
  }

  #softDelete(facts: FieldFacts): Column | undefined {
    const { global } = this.#settings;
    const column =
      this.#columns.find(({ property }) => this.#on(property, 'TableLogic')) ??
      this.#columns.find(({ property }) => property.name === global('logic-delete-field'));
    if (!column) return undefined;
    const { declaration, type, owner } = column.property;
    const logic = this.#on(column.property, 'TableLogic');
    const live = textOf(logic?.value) || (global('logic-not-delete-value') ?? '0');
    const deleted = textOf(logic?.delval) || (global('logic-delete-value') ?? '1');
    const isFlag = /^(0|false)$/i.test(live) && /^(1|true)$/i.test(deleted);
    const isTime = /^null$/i.test(live) && /^(Date|Timestamp|Instant|\w+DateTime)$/.test(type.name);
    if (!isTime && (!isFlag || type.source)) {
      const values = `${live} and ${deleted}${type.source ? ` as a ${type.name}` : ''}`;
      throw problemAt(
        declaration.origin,
        `${owner.name}.${declaration.name} marks rows with ${values}, which softDelete cannot`,
      );
    }
    if (isFlag && !/^(boolean|byte|short|int|integer)$/i.test(type.name)) {
      facts.retyped.set(declaration, { type: 'number', reason: 'It is 0, or 1 for a deleted row.' });
    }
    return column;
  }

  /** Lists what `@TableField` asks for and `@Table` has no word for. */
  #review({ property: { declaration, owner }, field }: Column, facts: FieldFacts): void {
    const { names, remark } = this.#context;
    const say = (text: string): void =>
      remark('table', declaration.origin, `${owner.name}.${declaration.name} ${text}`);
    if (field.fill !== undefined && field.fill !== 'DEFAULT') say(`(fill = ${textOf(field.fill)}): set it yourself`);
    if (field.select === false) say('(select = false) is selected like any other');
    if (field.update) say(`(update = "${textOf(field.update)}") is set like any other`);
    const handler = textOf(field.typeHandler);
    const source = names.classPath.find(handler, owner.file.path);
    const ancestry = source ? names.ancestryOf(ownTypeOf(source)).map(({ name }) => name) : [simpleName(handler)];
    if (!handler || (!source && JSON_HANDLER.test(simpleName(handler)))) return;
    if (ancestry.some((name) => JSON_HANDLER.test(name))) return say(`is plain JSON, without ${simpleName(handler)}`);
    say(`is the column's text, without ${simpleName(handler)}`);
    const reason = `The column's text, which in Java ${simpleName(handler)} converts.`;
    facts.retyped.set(declaration, { type: 'string', reason });
  }
}
