export { BoundSql } from './bound-sql';
