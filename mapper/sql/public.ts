export { BoundSql } from './bound-sql';
export { rawSql, type RawSql } from './raw-sql';
