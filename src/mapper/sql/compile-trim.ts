import type { Compilation, Renderer } from './compilation';
import { compileText, sequence } from './compile-text';
import type { ParsedExpression, ParsedText } from './parsed-node';
import type { TrimNode } from './sql-node';

const WORD_CHARACTER = String.raw`[\p{L}\p{N}_$]`;
const IS_WORD = new RegExp(WORD_CHARACTER, 'u');

/** A pattern for any one of the overrides. They match whole words, so that `or` leaves `order_no` alone. */
function anyOf(overrides: string): string | undefined {
  const patterns = overrides
    .split('|')
    .map((override) => override.trim())
    .filter((override) => override !== '')
    .map((override) => {
      const before = IS_WORD.test(override.charAt(0)) ? `(?<!${WORD_CHARACTER})` : '';
      const after = IS_WORD.test(override.slice(-1)) ? `(?!${WORD_CHARACTER})` : '';
      return before + override.replace(/[$()*+./?[\\\]^{}]/g, '\\$&').replace(/\s+/g, '\\s+') + after;
    });
  return patterns.length > 0 ? patterns.join('|') : undefined;
}

/** Gives where the text starts once an override is taken off. */
function startFinder(overrides: string): (sql: string) => number {
  const pattern = anyOf(overrides);
  if (pattern === undefined) return () => 0;
  const prefix = new RegExp(String.raw`\s*(?:${pattern})\s*`, 'iuy');
  return (sql) => {
    prefix.lastIndex = 0;
    return prefix.test(sql) ? prefix.lastIndex : 0;
  };
}

/** Gives where the text ends once an override is taken off. */
function endFinder(overrides: string): (sql: string) => number {
  const pattern = anyOf(overrides);
  if (pattern === undefined) return (sql) => sql.length;
  // The line end before an override stays, since it may end a comment.
  const suffix = new RegExp(`(?<=( *(?:${pattern})))`, 'iuy');
  return (sql) => {
    suffix.lastIndex = sql.length;
    return sql.length - (suffix.exec(sql)?.[1]?.length ?? 0);
  };
}

export function compileTrim(
  node: TrimNode<ParsedText, ParsedExpression>,
  body: Renderer,
  compilation: Compilation,
): Renderer {
  const prefix = sequence(compileText(node.prefix, compilation));
  const suffix = sequence(compileText(node.suffix, compilation));
  const findStart = startFinder(node.prefixOverrides);
  const findEnd = endFinder(node.suffixOverrides);
  return (scope, out) => {
    const beforePrefix = out.mark();
    prefix(scope, out);
    const beforeBody = out.suspend();
    body(scope, out);
    const { sql, placeholders } = out;
    if (sql === '') {
      out.reset(beforePrefix);
      return;
    }
    let start = findStart(sql);
    let end = findEnd(sql);
    // An override of `?` is not meant for a placeholder.
    if (placeholders.length > beforeBody.count) {
      if (start > (placeholders[beforeBody.count] as number)) start = 0;
      if (end <= (placeholders[placeholders.length - 1] as number)) end = sql.length;
    }
    out.resume(beforeBody, start, end);
    suffix(scope, out);
  };
}
