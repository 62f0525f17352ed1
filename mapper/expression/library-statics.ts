// The null-safe helpers of Commons Lang, Commons Collections, Spring, Hutool and MyBatis-Plus that mappers use.
import { isSame } from './comparison';
import { type Statics, varargs } from './java-statics';
import { text } from './string-methods';
import { elementsOf, isPlainObject, kindOf, toText } from './values';

type Check = (...args: unknown[]) => boolean;

function not(check: Check): Check {
  return (...args) => !check(...args);
}

function isEmpty(value: unknown): boolean {
  if (value == null || value === '') return true;
  return (
    (['list', 'set', 'map', 'bytes'].includes(kindOf(value)) || isPlainObject(value)) && elementsOf(value).length === 0
  );
}

const isNull: Check = (value) => value == null;
const isBlank: Check = (value) => value == null || toText(value).trim() === '';
const size = (value: unknown): number => elementsOf(value).length;

function onTexts(check: (a: string, b: string) => boolean): Check {
  return (a, b) => a != null && b != null && check(toText(a), toText(b));
}

function unlessNull(change: (value: string, ...args: unknown[]) => unknown): (...args: unknown[]) => unknown {
  return (value, ...args) => (value == null ? null : change(toText(value), ...args));
}

const EMPTINESS = { isEmpty, isNotEmpty: not(isEmpty) };

const STRINGS = {
  ...EMPTINESS,
  EMPTY: '',
  isBlank,
  isNotBlank: not(isBlank),
  equals: isSame,
  equalsIgnoreCase: (a: unknown, b: unknown) =>
    a == null || b == null ? isSame(a, b) : toText(a).toLowerCase() === toText(b).toLowerCase(),
  equalsAny: (value: unknown, ...args: unknown[]) => varargs(args).some((other) => isSame(value, other)),
  contains: onTexts((a, b) => a.includes(b)),
  containsIgnoreCase: onTexts((a, b) => a.toLowerCase().includes(b.toLowerCase())),
  length: (value: unknown) => toText(value ?? '').length,
  trim: unlessNull((value) => value.trim()),
  trimToEmpty: (value: unknown) => toText(value ?? '').trim(),
  trimToNull: unlessNull((value) => value.trim() || null),
  isNumeric: (value: unknown) => value != null && /^\p{Nd}+$/u.test(toText(value)),
  replace: unlessNull((value, part, replacement) =>
    isEmpty(part) || replacement == null ? value : value.replaceAll(text(part), () => text(replacement)),
  ),
};

const COMMONS_STRINGS = {
  ...STRINGS,
  isAnyEmpty: (...args: unknown[]) => varargs(args).some(isEmpty),
  isAnyBlank: (...args: unknown[]) => varargs(args).some(isBlank),
  isNoneEmpty: (...args: unknown[]) => !varargs(args).some(isEmpty),
  isNoneBlank: (...args: unknown[]) => !varargs(args).some(isBlank),
  isAllEmpty: (...args: unknown[]) => varargs(args).every(isEmpty),
  isAllBlank: (...args: unknown[]) => varargs(args).every(isBlank),
  startsWith: onTexts((a, b) => a.startsWith(b)),
  endsWith: onTexts((a, b) => a.endsWith(b)),
  upperCase: unlessNull((value) => value.toUpperCase()),
  lowerCase: unlessNull((value) => value.toLowerCase()),
  defaultString: (value: unknown, fallback: unknown = '') => value ?? fallback,
  defaultIfEmpty: (value: unknown, fallback: unknown) => (isEmpty(value) ? fallback : value),
  defaultIfBlank: (value: unknown, fallback: unknown) => (isBlank(value) ? fallback : value),
  join: (values: unknown, separator: unknown) =>
    values == null
      ? null
      : elementsOf(values)
          .map((value) => toText(value ?? ''))
          .join(toText(separator ?? '')),
  // Each character of `separators` separates, and empty pieces are dropped.
  split: unlessNull((value, separators) => {
    const escaped = separators == null ? '\\s' : toText(separators).replace(/[\\\]^-]/g, '\\$&');
    return value.split(new RegExp(`[${escaped}]`)).filter((piece) => piece !== '');
  }),
};

const HUTOOL_STRINGS = {
  ...STRINGS,
  hasEmpty: COMMONS_STRINGS.isAnyEmpty,
  hasBlank: COMMONS_STRINGS.isAnyBlank,
  isAllNotEmpty: COMMONS_STRINGS.isNoneEmpty,
  isAllNotBlank: COMMONS_STRINGS.isNoneBlank,
  startWith: COMMONS_STRINGS.startsWith,
  endWith: COMMONS_STRINGS.endsWith,
  emptyToDefault: COMMONS_STRINGS.defaultIfEmpty,
  blankToDefault: COMMONS_STRINGS.defaultIfBlank,
  split: (value: unknown, separator: unknown) => (value == null ? [] : toText(value).split(text(separator))),
};

const COLLECTIONS = {
  ...EMPTINESS,
  size,
  contains: (values: unknown, wanted: unknown) => elementsOf(values).some((value) => isSame(value, wanted)),
};

const OBJECTS = {
  ...EMPTINESS,
  isNull,
  isNotNull: not(isNull),
  equals: isSame,
  equal: isSame,
  nullSafeEquals: isSame,
  notEqual: not(isSame),
  defaultIfNull: (value: unknown, fallback: unknown) => value ?? fallback,
};

const BOOLEANS = {
  isTrue: (value: unknown) => value === true,
  isFalse: (value: unknown) => value === false,
  isNotTrue: (value: unknown) => value !== true,
  isNotFalse: (value: unknown) => value !== false,
};

const COMMONS_LANG = {
  StringUtils: COMMONS_STRINGS,
  ObjectUtils: OBJECTS,
  ArrayUtils: COLLECTIONS,
  BooleanUtils: BOOLEANS,
};
const COMMONS_COLLECTIONS = { CollectionUtils: COLLECTIONS, MapUtils: EMPTINESS };

const PACKAGES: Record<string, Record<string, Statics>> = {
  'org.apache.commons.lang': COMMONS_LANG,
  'org.apache.commons.lang3': COMMONS_LANG,
  'org.apache.commons.collections': COMMONS_COLLECTIONS,
  'org.apache.commons.collections4': COMMONS_COLLECTIONS,
  'org.springframework.util': {
    StringUtils: {
      isEmpty: (value: unknown) => value == null || value === '',
      hasLength: not(isEmpty),
      hasText: not(isBlank),
    },
    CollectionUtils: { isEmpty },
    ObjectUtils: OBJECTS,
  },
  'cn.hutool.core.util': {
    StrUtil: HUTOOL_STRINGS,
    ObjectUtil: OBJECTS,
    ObjUtil: OBJECTS,
    ArrayUtil: COLLECTIONS,
    BooleanUtil: BOOLEANS,
  },
  'cn.hutool.core.text': { CharSequenceUtil: HUTOOL_STRINGS },
  'cn.hutool.core.collection': { CollUtil: COLLECTIONS, CollectionUtil: COLLECTIONS },
  'cn.hutool.core.map': { MapUtil: EMPTINESS },
  'com.baomidou.mybatisplus.core.toolkit': { StringUtils: STRINGS, CollectionUtils: EMPTINESS, ObjectUtils: EMPTINESS },
  'com.google.common.base': { Strings: { isNullOrEmpty: isEmpty } },
};

export const LIBRARY_STATICS: Readonly<Record<string, Statics>> = Object.fromEntries(
  Object.entries(PACKAGES).flatMap(([name, classes]) =>
    Object.entries(classes).map(([simpleName, members]) => [`${name}.${simpleName}`, members]),
  ),
);
