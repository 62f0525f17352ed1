/** Plain text, or what stands between the braces of a `#{}` or a `${}`. */
export interface Segment {
  readonly kind: 'sql' | '#' | '$';
  readonly content: string;
  /** How many lines after the start of the text it begins. */
  readonly line: number;
}

/** The offset of the `}` that closes a mark, past escaped ones and those of a `${}` inside a `#{}`. */
function closingBrace(text: string, start: number, nests: boolean): number | undefined {
  const braces = /\\\}|\$\{|\}/g;
  braces.lastIndex = start;
  let depth = 0;
  for (let match = braces.exec(text); match; match = braces.exec(text)) {
    if (match[0] === '${' && nests) depth++;
    if (match[0] === '}' && depth-- === 0) return match.index;
  }
  return undefined;
}

function countLines(text: string, start: number, end: number): number {
  let lines = 0;
  for (let offset = start; offset < end; offset++) if (text[offset] === '\n') lines++;
  return lines;
}

/**
 * Splits text at the marks that start with one of `signs`. The result starts and ends with plain text, which may be
 * empty, and has some between any two marks. A mark after a backslash, or one that is never closed, is plain text.
 */
export function splitMarks(text: string, signs: '#$' | '#' | '$'): Segment[] {
  if (!text.includes('{')) return [{ kind: 'sql', content: text, line: 0 }];
  const segments: Segment[] = [];
  let [sql, offset, line] = ['', 0, 0];
  for (const { 0: opener, index } of text.matchAll(/[#$]\{/g)) {
    const kind = opener.charAt(0) as '#' | '$';
    if (index < offset || !signs.includes(kind)) continue;
    const isEscaped = text[index - 1] === '\\';
    const end = isEscaped ? index - 1 : closingBrace(text, index + 2, kind === '#' && signs === '#$');
    if (end === undefined) break;
    sql += text.slice(offset, isEscaped ? end : index);
    if (!isEscaped) {
      segments.push({ kind: 'sql', content: sql, line });
      line += countLines(sql, 0, sql.length);
      segments.push({ kind, content: text.slice(index + 2, end).replaceAll('\\}', '}'), line });
      line += countLines(text, index, end);
      sql = '';
    }
    offset = end + 1;
  }
  segments.push({ kind: 'sql', content: sql + text.slice(offset), line });
  return segments;
}
