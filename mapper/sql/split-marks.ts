import { countLines } from '../../support';

/** A `#{}` or a `${}`. */
interface Mark {
  /** The plain text between it and the mark before it. */
  readonly before: string;
  readonly sign: string;
  /** What stands between the braces. */
  readonly content: string;
  /** How many lines after the start of the text it begins. */
  readonly line: number;
}

const OPENER = /[#$]\{/g;
const BRACE = /\\\}|\$\{|\}/g;

function find(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** The offset of the `}` that closes a mark, past escaped ones and, if it `nests`, those of a `${}` inside it. */
function closingBrace(text: string, start: number, nests: boolean): number | undefined {
  let depth = 0;
  for (let match = find(BRACE, text, start); match; match = BRACE.exec(text)) {
    if (match[0] === '${' && nests) depth++;
    if (match[0] === '}' && depth-- === 0) return match.index;
  }
  return undefined;
}

/** Finds the marks that start with one of `signs`. One after a backslash, or one that is never closed, is plain text. */
export function splitMarks(text: string, signs: '#$' | '#' | '$'): { marks: Mark[]; rest: string } {
  const marks: Mark[] = [];
  let before = '';
  let offset = 0;
  let line = 0;
  for (let match = find(OPENER, text, 0); match; match = OPENER.exec(text)) {
    const { index } = match;
    const sign = text.charAt(index);
    if (index < offset || !signs.includes(sign)) continue;
    if (text[index - 1] === '\\') {
      before += text.slice(offset, index - 1);
      offset = index;
      continue;
    }
    const end = closingBrace(text, index + 2, sign === '#' && signs === '#$');
    if (end === undefined) break;
    before += text.slice(offset, index);
    line += countLines(before);
    const content = text.slice(index + 2, end).replaceAll('\\}', '}');
    marks.push({ before, sign, content, line });
    line += countLines(content);
    before = '';
    offset = end + 1;
  }
  return { marks, rest: before + text.slice(offset) };
}
