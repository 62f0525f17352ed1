import { types } from 'node:util';
import type { Dialect } from '../../database/dialect';
import { quoteName } from '../../database/sql/quote-name';
import type { Syntax } from '../../database/sql/syntax';
import type { DeclaredType } from '../../declarations/declared-type';
import { membersOf } from '../../declarations/types/mixed-union';
import { didYouMean, located } from '../../support';
import type { ParameterMapping } from '../definitions';
import { BindingError } from '../errors';
import { describe, kindOf } from '../expression/values';
import { BoundSql } from '../sql/bound-sql';
import { MethodArguments } from '../sql/call-values';
import { expectation, fits, isDecimal, misfitIn, type Part } from './misfit';
import type { TableColumn, TableModel } from './table-model';
import { asDeclared, isHeld } from '../sql/as-declared';

const KINDS_OF_STRUCTURES: readonly DeclaredType['kind'][] = ['object', 'record', 'map', 'unknown'];
const DIALECTS = ['mysql', 'postgresql', 'sqlite'] as const;

const isStructure = (value: unknown): boolean =>
  typeof value === 'object' && ['object', 'map', 'list', 'set'].includes(kindOf(value)) && !isDecimal(value);

/** The SQL of one call of a table's statement, as it is being written. */
export class TableSql {
  /** Undefined while the database is not known. The SQL is then standard. */
  readonly dialect: Dialect['name'] | undefined;
  /** The method's arguments, or the one parameter that a session or a nested select gave. */
  readonly args: readonly unknown[];
  readonly table: TableModel;
  readonly #statementId: string;
  readonly #syntax: Syntax;
  /** No compiler has seen what a session or a nested select gives, so that is converted where it is exact. */
  readonly #isTyped: boolean;
  readonly #values: unknown[] = [];
  readonly #placeholders: number[] = [];
  readonly #mappings: (ParameterMapping | undefined)[] = [];
  #text = '';

  constructor(table: TableModel, statementId: string, parameter: unknown, syntax: Syntax) {
    this.table = table;
    this.#statementId = statementId;
    this.#syntax = syntax;
    this.#isTyped = parameter instanceof MethodArguments;
    this.args = parameter instanceof MethodArguments ? parameter.values : [parameter];
    this.dialect = DIALECTS.find((name) => syntax.startsWith(name));
  }

  /** Messages name no value, since it may be a secret. */
  error(complaint: string): BindingError {
    return new BindingError(located(this.table.origin, `${this.#statementId} ${complaint}`));
  }

  column(field: unknown): TableColumn {
    const { byField, row } = this.table;
    const column = byField.get(field as string);
    if (column) return column;
    if (typeof field !== 'string') throw this.error(`needs the name of a field, not ${describe(field)}.`);
    if (row.fields.has(field)) throw this.error(`names ${field}, which has no column.`);
    throw this.error(
      `names ${field}, but ${row.name ?? 'its row'} has no such field.${didYouMean(field, byField.keys())}`,
    );
  }

  quoted(name: string): string {
    return quoteName(name, this.dialect);
  }

  get tableName(): string {
    return this.table.name
      .split('.')
      .map((part) => this.quoted(part))
      .join('.');
  }

  write(text: string): this {
    this.#text += text;
    return this;
  }

  name(column: TableColumn): this {
    return this.write(this.quoted(column.name));
  }

  /** Writes each item, with a separator between them. */
  each<T>(items: readonly T[], separator: string, write: (item: T) => void): this {
    items.forEach((item, index) => {
      if (index > 0) this.write(separator);
      write(item);
    });
    return this;
  }

  /** Binds a value of ours, such as a limit or a pattern. */
  bind(value: unknown, mapping?: ParameterMapping): this {
    this.#placeholders.push(this.#text.length);
    this.#values.push(value);
    this.#mappings.push(mapping);
    return this.write('?');
  }

  check(column: TableColumn, value: unknown): void {
    if (value === undefined) throw this.error(`was given undefined for ${column.field}.`);
    if (value === null) return;
    const { type, isHandled } = column;
    if (!fits(type, this.#converted(column, value))) throw this.#wrongType(column, { path: '', type, value });
    const misfit = !isHandled && isStructure(value) ? misfitIn(type, value) : undefined;
    if (misfit) throw this.#wrongType(column, misfit);
  }

  /** Binds a value of the caller's for a column. */
  value(column: TableColumn, value: unknown): this {
    this.check(column, value);
    const bound = this.#converted(column, value);
    return this.bind(bound, this.#isJson(column, bound) ? column.jsonMapping : column.mapping);
  }

  row(given: unknown): object {
    if (kindOf(given) === 'object') return given as object;
    throw this.error(`needs an object with the fields of a row, not ${describe(given)}.`);
  }

  list(given: unknown, what: string): unknown[] {
    if (Array.isArray(given) || types.isSet(given)) return [...given];
    throw this.error(`needs an array of ${what}, not ${given === undefined ? 'undefined' : describe(given)}.`);
  }

  toBoundSql(): BoundSql {
    return new BoundSql(this.#text, this.#values, this.#placeholders, this.#mappings, this.#syntax);
  }

  #wrongType({ field }: TableColumn, { path, type, value }: Part): BindingError {
    return this.error(`was given ${describe(value)} for ${field}${path}, which must be ${expectation(type)}.`);
  }

  #converted({ type }: TableColumn, value: unknown): unknown {
    return this.#isTyped || !isHeld(type) ? value : (asDeclared(value, type) ?? value);
  }

  #isJson({ isHandled, type }: TableColumn, value: unknown): boolean {
    // Beside objects, as in Prisma's JsonValue, `true` is JSON's, and not the database's 1.
    if (typeof value === 'boolean') return !isHandled && (membersOf(type) ?? []).some(({ kind }) => kind === 'record');
    if (isHandled || !isStructure(value)) return false;
    // PostgreSQL has arrays, and its driver knows whether the column is one.
    const isList = Array.isArray(value) || types.isSet(value);
    const holdsScalars = isList && 'element' in type && !KINDS_OF_STRUCTURES.includes(type.element.kind);
    return !(holdsScalars && this.dialect === 'postgresql');
  }
}
