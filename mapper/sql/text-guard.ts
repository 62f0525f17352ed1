import { describe, elementsOf, ExpressionError, kindOf, toText } from '../expression/values';
import { RawSql } from './raw-sql';

function sortListOf(word: string): RegExp {
  const item = String.raw`(?:-?\d+(?:\.\d+)?e[+-]\d+|-\d+(?:\.\d+)?|${word}(?:\.${word})*)`;
  const sorted = `${item}(?: +(?:asc|desc))?(?: +nulls +(?:first|last))?`;
  return new RegExp(`^ *(?:${sorted}(?: *, *${sorted})* *)?$`, 'i');
}

const IN_PLAIN_SQL = sortListOf('(?:\\w+|`\\w+`|"\\w+")');
/** Inside quotes, a quoted name would close them. */
const ELSEWHERE = sortListOf('\\w+');

/** Lets the patterns above do without Unicode classes, which are slow to compile. */
function withAsciiLetters(text: string): string {
  return /[^ -~]/.test(text) ? text.replace(/(?!\w)[\p{L}\p{M}\p{N}]/gu, '_') : text;
}

const REFUSAL =
  'The value is not a number, a name or a sort list, so it could inject SQL. Bind it with #{} instead; or, if the ' +
  "program itself wrote the text (as with generated Example criteria), wrap it in rawSql() or set textSubstitution to 'raw'.";

/** The text that `${}` makes of a value. */
export function substitutedText(value: unknown): string {
  const kind = kindOf(value);
  if (kind === 'null') return '';
  if (kind === 'list' || kind === 'set') {
    return elementsOf(value)
      .map((element) => substitutedText(element ?? 'null'))
      .join(', ');
  }
  if (kind === 'date') throw new ExpressionError(`The value is ${describe(value)}. Bind it with #{} instead.`);
  if (typeof value === 'number' && !Number.isFinite(value)) throw new ExpressionError(`The value is ${value}.`);
  return toText(value);
}

/** The same, but only if it cannot change what the statement does. */
export function guardedText(value: unknown, takesQuotedNames: boolean): string {
  const text = substitutedText(value);
  if (value instanceof RawSql || (takesQuotedNames ? IN_PLAIN_SQL : ELSEWHERE).test(withAsciiLetters(text))) {
    return text;
  }
  throw new ExpressionError(REFUSAL);
}
