import type { Syntax } from '../../database/sql/syntax';
import type { ParameterMapping } from '../definitions';
import { BoundSql } from './bound-sql';

/** A state to which the output can go back. */
interface Mark {
  readonly sql: string;
  readonly spaceIsDue: boolean;
  readonly lastText: string;
  readonly count: number;
}

/** The SQL and the values of one call, as they are being rendered. */
export class SqlOutput {
  sql = '';
  /** Whatever is written next is set apart by a space. */
  spaceIsDue = false;
  /** The latest piece of `sql`. Reading the end of `sql` itself would copy all of it. */
  lastText = '';
  readonly values: unknown[] = [];
  readonly placeholders: number[] = [];
  readonly mappings: ParameterMapping[] = [];

  constructor(readonly syntax: Syntax) {}

  /** A caller that writes the same text again and again passes it with its leading space too. */
  write(text: string, spaced = ` ${text}`): void {
    this.sql += this.spaceIsDue && this.sql !== '' ? spaced : text;
    this.spaceIsDue = false;
    this.lastText = text;
  }

  bind(value: unknown, mapping: ParameterMapping): void {
    this.write('?', ' ?');
    this.addValue(value, mapping, this.sql.length - 1);
  }

  /** Gives a value to the `?` that has been written at `offset`. */
  addValue(value: unknown, mapping: ParameterMapping, offset: number): void {
    this.placeholders.push(offset);
    this.values.push(value);
    this.mappings.push(mapping);
  }

  mark(): Mark {
    return { sql: this.sql, spaceIsDue: this.spaceIsDue, lastText: this.lastText, count: this.values.length };
  }

  /** Undoes everything since `mark`. */
  reset(mark: Mark): void {
    this.#restoreText(mark);
    if (this.values.length === mark.count) return;
    this.values.length = mark.count;
    this.placeholders.length = mark.count;
    this.mappings.length = mark.count;
  }

  /** Sets the text so far aside, so that what follows can be looked at alone. `reset` or `resume` brings it back. */
  suspend(): Mark {
    const mark = this.mark();
    this.sql = '';
    return mark;
  }

  /** Appends the part from `start` to `end` of what was written since `suspend`. That part has all its placeholders. */
  resume(mark: Mark, start: number, end: number): void {
    const { sql, placeholders } = this;
    this.#restoreText(mark);
    if (start >= end) return;
    this.write(sql.slice(start, end));
    const shift = this.sql.length - end;
    for (let index = mark.count; index < placeholders.length; index++) (placeholders[index] as number) += shift;
  }

  toBoundSql(): BoundSql {
    return new BoundSql(this.sql, this.values, this.placeholders, this.mappings, this.syntax);
  }

  #restoreText({ sql, spaceIsDue, lastText }: Mark): void {
    this.sql = sql;
    this.spaceIsDue = spaceIsDue;
    this.lastText = lastText;
  }
}
