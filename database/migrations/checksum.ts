import { crc32 } from 'node:zlib';

const LINE_END = /\r\n?|\n/;

/** Line ends do not count, so a file has the same checksum on whichever system it was checked out. */
export function checksumOf(text: string): number {
  return crc32(text.replace(/[\r\n]/g, '')) | 0;
}

/** The first line that was added, if all that has happened to a text with this checksum is that it has grown. */
export function firstAddedLine(text: string, checksum: number | undefined): number | undefined {
  let sum = 0;
  for (const [index, line] of text.split(LINE_END).entries()) {
    if (line === '') continue;
    if ((sum | 0) === checksum) return index + 1;
    sum = crc32(line, sum);
  }
  return undefined;
}
