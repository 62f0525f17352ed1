// Where the pieces of a template meet, none may turn another into a comment.
import { advance, PLAIN } from '../sql/lexical-state';
import { enclosureOf } from '../sql/syntax';
import type { Text, TextBuilder } from './text';

const COMMENT_OPENERS = ['--', '/*'];

/** Together, `n -` and `-1` would begin a comment, which could hide a WHERE. */
function keepApart(next: string, out: TextBuilder): void {
  if (next[0] !== '-' && next[0] !== '*') return;
  if (COMMENT_OPENERS.includes(out.sql.slice(-1) + next[0]) && advance(PLAIN, out.sql).includes('')) out.write(' ');
}

export function writeSql(sql: string, out: TextBuilder): void {
  keepApart(sql, out);
  out.write(sql);
}

export function writeFragment(text: Text, out: TextBuilder): void {
  keepApart(text.sql, out);
  out.append(text);
  // A comment at its end would take the rest of the outer line with it.
  if (advance(PLAIN, text.sql).some((opener) => enclosureOf(opener) === 'line comment')) out.write('\n');
}
