import type * as Crypto from 'node:crypto';

let library: typeof Crypto | undefined;

/** The SHA-256 of a text, in characters that suit a file name or a key. */
export function digest(text: string): string {
  library ??= require('node:crypto') as typeof Crypto;
  return library.createHash('sha256').update(text).digest('base64url');
}
