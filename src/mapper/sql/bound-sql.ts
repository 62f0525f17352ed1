import type { ParameterMapping } from '../definitions';

/** The SQL that a statement gives for one parameter, and the values for its placeholders. */
export class BoundSql {
  /** The text, with `?` at each placeholder. */
  readonly sql: string;
  /** The value of each placeholder, before type handlers. */
  readonly values: readonly unknown[];
  /** @internal The offset in `sql` of each placeholder. */
  readonly placeholders: readonly number[];
  /** @internal The `#{}` behind each placeholder. */
  readonly mappings: readonly (ParameterMapping | undefined)[];

  /** @internal */
  constructor(
    sql: string,
    values: readonly unknown[],
    placeholders: readonly number[],
    mappings: readonly (ParameterMapping | undefined)[],
  ) {
    this.sql = sql;
    this.values = values;
    this.placeholders = placeholders;
    this.mappings = mappings;
  }
}
