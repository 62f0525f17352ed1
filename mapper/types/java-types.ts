import type { DeclaredType } from '../../declarations/declared-type';

/** What a value can be converted to. `integer` is Java's `int` or `long`: a number when that is safe, else a bigint. */
export type ValueType = DeclaredType | { readonly kind: 'integer' };

export const UNKNOWN: DeclaredType = { kind: 'unknown' };

const NAMES: readonly (readonly [ValueType, string])[] = [
  [{ kind: 'boolean' }, 'boolean'],
  [{ kind: 'integer' }, 'byte short int integer long biginteger year month'],
  [{ kind: 'number' }, 'float double number'],
  [{ kind: 'bigint' }, 'bigint'],
  [{ kind: 'string' }, 'string char character decimal bigdecimal uuid localdate localtime offsettime time yearmonth'],
  [{ kind: 'date' }, 'date timestamp instant localdatetime offsetdatetime zoneddatetime'],
  [{ kind: 'buffer' }, 'byte[] [b buffer'],
  [{ kind: 'record', element: UNKNOWN }, 'map hashmap linkedhashmap treemap concurrenthashmap'],
  [{ kind: 'array', element: UNKNOWN }, 'list arraylist linkedlist collection iterator'],
  [{ kind: 'set', element: UNKNOWN }, 'set hashset linkedhashset treeset'],
  [UNKNOWN, 'object resultset'],
];

const TYPES = new Map(NAMES.flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)));

/** MyBatis has no alias for these, so without their `java.` package they may be the user's own types. */
const ONLY_QUALIFIED = new Set(['year', 'month', 'time', 'uuid', 'instant', 'timestamp', 'set']);

/** The type behind one of MyBatis's built-in aliases or a `java.*` name. */
export function javaType(name: string): ValueType | undefined {
  const lower = name.toLowerCase();
  const qualified = lower.startsWith('java.');
  const short = qualified ? lower.slice(lower.lastIndexOf('.') + 1) : lower.replace(/^_/, '');
  if (!qualified && ONLY_QUALIFIED.has(short)) return undefined;
  const isArray = short.endsWith('[]') && TYPES.has(short.slice(0, -2));
  return TYPES.get(short) ?? (isArray ? { kind: 'array', element: UNKNOWN } : undefined);
}

/** The names in `resultType="Order, Line"`. The comma of `Map<String, Object>` parts none. */
export function splitTypeNames(list: string | undefined): string[] {
  return (list ?? '')
    .split(/,(?![^<]*>)/)
    .map((name) => name.trim())
    .filter(Boolean);
}
