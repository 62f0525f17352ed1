/** What a run of like writes did when its batch was flushed. */
export interface BatchResult {
  readonly statementId: string;
  readonly sql: string;
  /** The rows that each write matched, in order; -1 where the database's count for joined inserts does not tell. */
  readonly updateCounts: number[];
}
