import type { DeclaredType } from '../../declarations/declared-type';

export { RawSql, rawSql } from '../../database/sql/raw-sql';

/** @internal */
export function isRawSql(type: DeclaredType): boolean {
  return type.kind === 'unknown' && /\bRawSql$/.test(type.unresolved ?? '');
}
