export const ISOLATIONS = ['DEFAULT', 'READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'] as const;

/** How much of other transactions' work a transaction can see. `DEFAULT` is the server's setting. */
export type Isolation = (typeof ISOLATIONS)[number];

/** What BEGIN tells the database. */
export interface TransactionMode {
  readonly isolation: Isolation;
  readonly readOnly: boolean;
}

export function isolationClause(isolation: Isolation): string {
  return `ISOLATION LEVEL ${isolation.replace('_', ' ')}`;
}
