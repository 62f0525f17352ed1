import { isUtf8 } from 'node:buffer';
import { ConfigurationError } from './errors';
import { Logger } from './logger';

const log = new Logger('beanbatis.config');

/** UTF-16 shows in a byte-order mark or, since our files open with ASCII, in where the zero bytes stand. */
export function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

function firstBadLine(text: string): number {
  return text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
}

function decodeUnicode(bytes: Uint8Array, encoding: string): { text: string; valid: boolean } {
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), valid: true };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), valid: false };
  }
}

function decodeLegacy(bytes: Uint8Array, encoding: string, file: string): { text: string; valid: boolean } {
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw new ConfigurationError(`${file}:1  The encoding ${String(encoding)} is unknown. Save the file as UTF-8.`);
  }
  const text = iconv.decode(Buffer.from(bytes), encoding);
  return { text, valid: !text.includes('\uFFFD') };
}

/**
 * Decodes a file by its byte-order mark, else by the encoding that it declares, else as UTF-8.
 * The result has no byte-order mark. Bytes that do not decode are an error.
 */
export function decodeBytes(bytes: Uint8Array, file: string, declaredEncoding = 'utf-8'): string {
  // A declaration that could be read as ASCII cannot be in UTF-16, whatever it says.
  const encoding = markedEncoding(bytes) ?? declaredEncoding.replace(/^utf-?(8|16.*)$/i, 'utf-8');
  const { text, valid } = /^utf-(8|16)/.test(encoding)
    ? decodeUnicode(bytes, encoding)
    : decodeLegacy(bytes, encoding, file);
  if (!valid) {
    throw new ConfigurationError(
      `${file}:${firstBadLine(text)}  This line is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`,
    );
  }
  return text;
}

/** `decodeBytes`, with only `\n` line ends. */
export function decodeText(bytes: Uint8Array, file: string, declaredEncoding?: string): string {
  return decodeBytes(bytes, file, declaredEncoding).replace(/\r\n?/g, '\n');
}

/** Java's own format is ISO-8859-1, but today's editors save UTF-8. */
export function decodeProperties(bytes: Uint8Array, file: string): string {
  if (isUtf8(bytes) || markedEncoding(bytes)) return decodeText(bytes, file);
  const asUtf8 = Buffer.from(bytes).toString();
  if (/[\u0080-\uFFFC]/.test(asUtf8)) {
    const place = `${file}:${firstBadLine(asUtf8)}`;
    const effect = 'so the file is read as ISO-8859-1, which garbles the parts that are UTF-8';
    log.log('warn', `${place}  This line is not valid UTF-8, ${effect}. Save the file in one encoding.`);
  }
  return decodeText(bytes, file, 'iso-8859-1');
}

/** Turns the kind of line end that the first line has into `\n`. Any other carriage return is data, as in a dump. */
export function withUnixLineEnds(text: string): string {
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  return lineEnd === '\n' ? text : text.replace(lineEnd === '\r' ? /\r\n?/g : /\r\n/g, '\n');
}
