// What the reader knows by name, declared for the compiler. It holds whether or not @types/node is deployed.
import { OWN_UNIONS } from '../own-unions';

export const KNOWN_FILE = '/(beanbatis)/known.d.ts';

/** The member from which the checker reads the `T` that reaches `BaseMapper<T>`. */
export const TABLE_ROW = '(row)';

const UNIONS = OWN_UNIONS.map(([name, words]) => `export type ${name} = '${words.join("' | '")}';`);

/** The private members keep a type of the user's from passing for one of these. */
export const OWN_TYPES = `
  declare module 'beanbatis' {
    export interface Page<T> {
      readonly content: T[];
      readonly number: number;
      readonly size: number;
      readonly totalElements: number;
      readonly totalPages: number;
    }
    export interface ResultHandler<T> {
      (result: T, context: { readonly count: number; stop(): void }): unknown;
    }
    export class PageRequest { #own; readonly page: number; readonly size: number }
    export class RowBounds { #own; readonly offset: number; readonly limit: number }
    export abstract class BaseMapper<T, K = unknown> { '${TABLE_ROW}': T }
    export class RawSql { #own }
    export interface BatchResult { readonly statementId: string; readonly sql: string; readonly updateCounts: number[] }
    ${UNIONS.join(' ')}
  }`;

export const BUFFER_TYPES = `
  interface Buffer<T extends ArrayBufferLike = ArrayBufferLike> extends Uint8Array<T> { readUInt8(offset?: number): number }
  declare var Buffer: { from(...args: unknown[]): Buffer; alloc(...args: unknown[]): Buffer };
  declare module 'buffer' { export { Buffer }; }
  declare module 'node:buffer' { export { Buffer }; }`;
