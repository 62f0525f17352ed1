// Cuts SQL apart and puts it together, with each placeholder keeping its value.
import type { Syntax } from '../../database/sql/syntax';
import type { ParameterMapping } from '../definitions';
import { BoundSql } from '../sql/bound-sql';

/** Text of ours, a value to bind, a part of a statement, or several of these. */
export type Piece = string | { readonly value: unknown } | BoundSql | undefined | readonly Piece[];

export function sliceOf({ sql, values, placeholders, mappings, syntax }: BoundSql, from: number, to: number): BoundSql {
  const isInside = (_: unknown, at: number): boolean => placeholders[at]! >= from && placeholders[at]! < to;
  const offsets = placeholders.filter(isInside).map((offset) => offset - from);
  return new BoundSql(sql.slice(from, to), values.filter(isInside), offsets, mappings.filter(isInside), syntax);
}

/** The pieces that are there, with commas between them. */
export function listOf(pieces: readonly Piece[]): Piece[] {
  return pieces.filter((piece) => piece !== undefined).map((piece, at) => (at === 0 ? piece : [', ', piece]));
}

export function assemble(syntax: Syntax, whole: Piece): BoundSql {
  let sql = '';
  const values: unknown[] = [];
  const placeholders: number[] = [];
  const mappings: (ParameterMapping | undefined)[] = [];
  const bind = (offset: number, value: unknown, mapping?: ParameterMapping): void => {
    placeholders.push(sql.length + offset);
    values.push(value);
    mappings.push(mapping);
  };
  const add = (piece: Piece): void => {
    if (piece === undefined) return;
    if (typeof piece === 'string') sql += piece;
    else if (piece instanceof BoundSql) {
      piece.placeholders.forEach((offset, at) => bind(offset, piece.values[at], piece.mappings[at]));
      sql += piece.sql;
    } else if ('value' in piece) {
      bind(0, piece.value);
      sql += '?';
    } else piece.forEach(add);
  };
  add(whole);
  return new BoundSql(sql, values, placeholders, mappings, syntax);
}
