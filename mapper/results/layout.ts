import type { TimeZone } from '../../database/dialect';
import type { Column } from '../../database/query';
import { didYouMean } from '../../support';
import { about, ResultMapError, type Subject } from '../errors';
import type { MybatisSettings } from '../settings';
import { columnReader, fittingType, type ValueTarget } from '../types/column-reader';
import type { Convert } from '../types/conversion';
import type { TypeSystem } from '../types/type-system';

export type Row = unknown[];

/** What mapping needs to know of the statement whose rows it maps. */
export interface MappingContext extends Subject {
  readonly settings: MybatisSettings;
  readonly types: TypeSystem;
}

/** A column, and how its values other than null are converted. */
export interface ColumnSource {
  readonly index: number;
  readonly convert: Convert | undefined;
  /** Values of this `typeof` need no converting. */
  readonly fits?: 'number' | 'string';
}

/** A column, and its label without a prefix. */
export interface NamedColumn {
  readonly index: number;
  readonly name: string;
}

export function valueOf({ index, convert }: ColumnSource, row: Row): unknown {
  const raw = row[index];
  return raw === null || !convert ? raw : convert(raw);
}

/** The columns of one result set. Labels match in any letter case, and of two that are equal the first counts. */
export class Layout {
  readonly #indexes = new Map<string, number>();

  constructor(
    readonly context: MappingContext,
    readonly columns: readonly Column[],
    readonly zone: TimeZone,
  ) {
    columns.forEach(({ label }, index) => {
      if (!this.#indexes.has(label.toLowerCase())) this.#indexes.set(label.toLowerCase(), index);
    });
  }

  find(label: string): number | undefined {
    return this.#indexes.get(label.toLowerCase());
  }

  /** `purpose` says what needs the column. */
  require(label: string, purpose: string): number {
    const index = this.find(label);
    if (index !== undefined) return index;
    const labels = this.columns.map((column) => column.label);
    throw this.error(
      `needs the column ${label} for ${purpose}, but has ${labels.join(', ')}.${didYouMean(label, labels)}`,
    );
  }

  /** The columns whose labels start with `prefix`, each with the rest of its label. */
  under(prefix: string): NamedColumn[] {
    const seen = new Set<string>();
    return this.columns.flatMap(({ label }, index) => {
      if (seen.has(label) || !label.toLowerCase().startsWith(prefix.toLowerCase())) return [];
      seen.add(label);
      return [{ index, name: label.slice(prefix.length) }];
    });
  }

  /** `what` names the property, for errors. */
  source(index: number, target: ValueTarget, what: string): ColumnSource {
    const place = about(this.context, `cannot fill ${what}`);
    const column = this.columns[index]!;
    const convert = columnReader(column, target, this.zone, place, this.context.settings.mapUnderscoreToCamelCase);
    return { index, convert, fits: fittingType(column, target) };
  }

  /** A column's values as a field with no declared type holds them. */
  plainSource(index: number): ColumnSource {
    return { index, convert: this.columns[index]!.decode };
  }

  error(predicate: string): ResultMapError {
    return new ResultMapError(about(this.context, predicate));
  }
}
