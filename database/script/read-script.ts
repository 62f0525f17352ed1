import { isUtf8 } from 'node:buffer';
import { decodeBytes, markedEncoding, withUnixLineEnds } from '../../support';
import type { Dialect } from '../dialect';

/** An SQL script, ready to be split. */
export interface Script {
  /** Names the script in errors. */
  readonly file: string;
  readonly text: string;
  /** Set where a statement must reach the server as it stands in the file: gives the bytes of a part of `text`. */
  readonly bytesOf?: (start: number, end: number) => Buffer;
  /** Set where `text` has one character for each byte of the file. */
  readonly isBinary?: true;
  /** Set where `text` has other lines than the file: gives the file's line for one of `text`. */
  readonly lineInFile?: (line: number) => number;
}

/** pg_dump writes in the database's encoding, and names it among its first lines. */
const CLIENT_ENCODING = /^SET client_encoding = '(?!SQL_ASCII)(\w+)';/m;
const HEAD_BYTES = 2048;
/** The names of PostgreSQL's that are not the usual ones. */
const ENCODINGS: Readonly<Record<string, string>> = { UHC: 'cp949', UNICODE: 'utf-8' };

/** What shows that bytes which are not UTF-8 are meant, and are not a file saved in the wrong encoding. */
const SPEAKS_OF_BYTES = /\bSET\s+(?:NAMES|character_set_client)\b|\b_binary\s*'/i;

function encodingOfDump(bytes: Buffer): string | undefined {
  const name = CLIENT_ENCODING.exec(bytes.toString('latin1', 0, HEAD_BYTES))?.[1];
  return name && (ENCODINGS[name] ?? name);
}

/** mysqldump writes binary strings as they are, and each routine in the character set that it was created in. */
function readAsBytes(file: string, bytes: Buffer): Script | undefined {
  const characters = withUnixLineEnds(bytes.toString('latin1').replace(/^\xef\xbb\xbf/, ''));
  if (!SPEAKS_OF_BYTES.test(characters)) return undefined;
  return {
    file,
    isBinary: true,
    // The byte A0 is a part of letters such as à, and must not be taken for a space.
    text: characters.replaceAll('\xa0', '\xc0'),
    bytesOf: (start, end) => Buffer.from(characters.slice(start, end), 'latin1'),
  };
}

/** A script of text that has been decoded. */
export function scriptOf(file: string, text: string, dialect: Dialect['name']): Script {
  if (dialect !== 'mysql') return { file, text };
  return { file, text, bytesOf: (start, end) => Buffer.from(text.slice(start, end)) };
}

/** Decodes a script. `encoding` is the one that the user has named, if any. */
export function readScript(file: string, content: Uint8Array, dialect: Dialect['name'], encoding?: string): Script {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const isVerbatim = dialect === 'mysql' && /^utf-?8$/i.test(markedEncoding(bytes) ?? encoding ?? 'utf-8');
  const binary = isVerbatim && !isUtf8(bytes) ? readAsBytes(file, bytes) : undefined;
  if (binary) return binary;
  const declared = encoding ?? (dialect === 'postgresql' ? encodingOfDump(bytes) : undefined);
  const text = withUnixLineEnds(decodeBytes(bytes, file, declared));
  return isVerbatim ? scriptOf(file, text, dialect) : { file, text };
}
