import type { Syntax } from '../../database/sql/syntax';
import type { StatementKind } from '../definitions';
import type { BoundSql } from '../sql/bound-sql';
import type { Signature } from '../sql/signature';

/** A compiled `<select>`, `<insert>`, `<update>` or `<delete>`. */
export interface MappedStatement {
  /** With its namespace. */
  readonly id: string;
  readonly kind: StatementKind;
  /** @internal What its method declares of its parameters. */
  readonly signature: Signature | undefined;
  /** The SQL and the values for a parameter. Nothing is sent. */
  getBoundSql(parameter?: unknown): BoundSql;
  /** @internal The same, as one database reads the statement. */
  render(parameter: unknown, syntax: Syntax): BoundSql;
}
