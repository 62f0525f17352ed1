import { compare } from './comparison';
import { describe, elementAt, ExpressionError, kindOf, toNumeric, toText } from './values';

export type Methods<T> = Readonly<Record<string, (target: T, ...args: unknown[]) => unknown>>;

/** An argument that Java would not take as null. */
export function text(argument: unknown): string {
  if (argument == null) throw new ExpressionError(`A string is needed as the argument, not ${describe(argument)}.`);
  return toText(argument);
}

function integer(argument: unknown): number {
  return Math.trunc(Number(toNumeric(argument)));
}

/** The part from `start` to `end`. Unlike in JavaScript, a range that is out of bounds is an error. */
export function range<T>(
  whole: { length: number; slice(start: number, end: number): T },
  start: unknown,
  end: unknown,
): T {
  const [from, to] = [integer(start), integer(end ?? whole.length)];
  if (from < 0 || from > to || to > whole.length) {
    throw new ExpressionError(`The range from ${from} to ${to} is out of bounds for length ${whole.length}.`);
  }
  return whole.slice(from, to);
}

/** Java sets flags at the start of a pattern, as in `(?i)asc`. */
function toRegExp(pattern: unknown, flags: string, frame = (source: string) => source): RegExp {
  const [, ownFlags = '', source = ''] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(text(pattern)) ?? [];
  return new RegExp(frame(source), flags + ownFlags + (/\\p\{/i.test(source) ? 'u' : ''));
}

/** Java escapes with a backslash, and calls the whole match `$0`. */
function toReplacement(replacement: unknown): string {
  return text(replacement).replace(/\\(.)|\$0|\$\{(\w+)\}/gs, (_, escaped?: string, group?: string) => {
    if (escaped !== undefined) return escaped === '$' ? '$$' : escaped;
    return group === undefined ? '$&' : `$<${group}>`;
  });
}

function split(target: string, pattern: unknown, limitArgument: unknown): string[] {
  const limit = integer(limitArgument);
  const pieces: string[] = [];
  let start = 0;
  for (const { 0: separator, index } of target.matchAll(toRegExp(pattern, 'g'))) {
    if (pieces.length === limit - 1) break;
    if (index + separator.length === 0) continue;
    pieces.push(target.slice(start, index));
    start = index + separator.length;
  }
  if (pieces.length === 0) return [target];
  pieces.push(target.slice(start));
  while (limit === 0 && pieces.at(-1) === '') pieces.pop();
  return pieces;
}

function compareText(target: string, other: string): number {
  for (let index = 0; index < Math.min(target.length, other.length); index++) {
    if (target[index] !== other[index]) return target.charCodeAt(index) - other.charCodeAt(index);
  }
  return target.length - other.length;
}

export const STRING_METHODS: Methods<string> = {
  length: (target) => target.length,
  isEmpty: (target) => target === '',
  isBlank: (target) => target.trim() === '',
  trim: (target) => target.trim(),
  strip: (target) => target.trim(),
  stripLeading: (target) => target.trimStart(),
  stripTrailing: (target) => target.trimEnd(),
  toUpperCase: (target) => target.toUpperCase(),
  toLowerCase: (target) => target.toLowerCase(),
  equalsIgnoreCase: (target, other) => other != null && target.toLowerCase() === toText(other).toLowerCase(),
  // A DECIMAL is a string here, so it may meet a number.
  compareTo: (target, other) =>
    kindOf(other) === 'number' ? compare(target, other) : compareText(target, text(other)),
  compareToIgnoreCase: (target, other) => compareText(target.toLowerCase(), text(other).toLowerCase()),
  contains: (target, part) => target.includes(text(part)),
  startsWith: (target, part, from) => target.startsWith(text(part), integer(from)),
  endsWith: (target, part) => target.endsWith(text(part)),
  indexOf: (target, part, from) => target.indexOf(text(part), integer(from)),
  lastIndexOf: (target, part, from) => target.lastIndexOf(text(part), integer(from ?? target.length)),
  charAt: elementAt,
  substring: range,
  concat: (target, other) => target + text(other),
  repeat: (target, count) => target.repeat(integer(count)),
  replace: (target, part, replacement) => target.replaceAll(text(part), () => text(replacement)),
  replaceAll: (target, pattern, replacement) => target.replace(toRegExp(pattern, 'g'), toReplacement(replacement)),
  replaceFirst: (target, pattern, replacement) => target.replace(toRegExp(pattern, ''), toReplacement(replacement)),
  matches: (target, pattern) => toRegExp(pattern, 'y', (source) => `(?:${source})(?![^])`).test(target),
  split,
  toCharArray: (target) => target.split(''),
  // A Java enum is a string here.
  name: (target) => target,
};
