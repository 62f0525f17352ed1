import { WORD_CHARACTER } from '../../database/sql/syntax';
import type { BodyCompiler, Renderer } from './body-compiler';
import { compileText } from './compile-text';
import type { ParsedExpression, ParsedText } from './parsed-node';
import type { TrimNode } from './sql-node';

const IS_WORD = new RegExp(WORD_CHARACTER);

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

interface Overrides {
  /** Matches one at the start of a text. */
  readonly prefix: RegExp;
  /** Looks back for one from the end of a text. It leaves a line end before it, which may end a comment. */
  readonly suffix: RegExp;
}

/** The same few lists recur in every mapper. */
const compiled = new Map<string, Overrides>();

function compileOverrides(list: string): Overrides | undefined {
  let overrides = compiled.get(list);
  const pattern = overrides ? undefined : anyOf(list);
  if (pattern !== undefined) {
    overrides = {
      prefix: new RegExp(`\\s*(?:${pattern})\\s*`, 'iy'),
      suffix: new RegExp(`(?<=( *(?:${pattern})))`, 'iy'),
    };
    compiled.set(list, overrides);
  }
  return overrides;
}

function startAfter({ prefix }: Overrides, sql: string): number {
  prefix.lastIndex = 0;
  return prefix.test(sql) ? prefix.lastIndex : 0;
}

function endBefore({ suffix }: Overrides, sql: string): number {
  suffix.lastIndex = sql.length;
  return sql.length - (suffix.exec(sql)?.[1]?.length ?? 0);
}

export function compileTrim(
  node: TrimNode<ParsedText, ParsedExpression>,
  body: Renderer,
  compiler: BodyCompiler,
): Renderer {
  const prefix = compileText(node.prefix, compiler);
  const suffix = compileText(node.suffix, compiler);
  const leading = compileOverrides(node.prefixOverrides);
  const trailing = compileOverrides(node.suffixOverrides);
  return (call, out) => {
    const beforePrefix = out.mark();
    prefix(call, out);
    const beforeBody = out.suspend();
    body(call, out);
    const { sql, placeholders } = out;
    if (sql === '') {
      out.reset(beforePrefix);
      return;
    }
    let start = leading ? startAfter(leading, sql) : 0;
    let end = trailing ? endBefore(trailing, sql) : sql.length;
    // An override of `?` is not meant for a placeholder.
    if (placeholders.length > beforeBody.count) {
      if (start > (placeholders[beforeBody.count] as number)) start = 0;
      if (end <= (placeholders[placeholders.length - 1] as number)) end = sql.length;
    }
    out.resume(beforeBody, start, end);
    suffix(call, out);
  };
}
