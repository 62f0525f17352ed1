import type { Syntax } from './sql/syntax';

/** The zone in which a database's zoneless dates and times are meant. */
export interface TimeZone {
  /** Reads `YYYY-MM-DD`, with an optional time, offset and `BC`, and `infinity`. Gives an invalid Date for other text. */
  parse(text: string): Date;
  /** Writes `YYYY-MM-DD HH:mm:ss`, with three decimals unless they are zero, or six for a Date with microseconds. */
  format(date: Date): string;
}

/** What the mapper engine needs to know of a database without connecting to it. */
export interface Dialect {
  readonly name: 'mysql' | 'postgresql' | 'sqlite';
  /** How it reads SQL. It is the bare name until the first connection has been asked. */
  syntax: Syntax;
  /** The most placeholders that one statement may have. */
  readonly maxParameters: number;
  /** Whether its connections have `executeBatch`. */
  readonly pipelinesWrites?: boolean;
  readonly timeZone: TimeZone;
}
