// Enums as they are at run time.
import type { DeclaredType } from '../../declarations/declared-type';
import { type Class, simpleName } from '../../support';

/** An `enum`, or an object of constants that stands for one. */
export type EnumObject = Readonly<Record<string, string | number>>;

/** What a type alias stands for. */
export type Alias = Class | EnumObject;

export function isEnumObject(value: unknown): value is EnumObject {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  const values = Object.values(value);
  return values.length > 0 && values.every((each) => typeof each === 'string' || typeof each === 'number');
}

/** An enum does not know its own name, so it takes that of one of its aliases: a Java name if it has one. */
export function enumName(type: EnumObject, aliases: ReadonlyMap<string, Alias>): string {
  const names = [...aliases.keys()].filter((name) => aliases.get(name) === type);
  return simpleName(names.find((name) => name.includes('.')) ?? names[0]!).replace(/.*#/, '');
}

export function describeEnum(type: EnumObject, aliases: ReadonlyMap<string, Alias>): DeclaredType & { kind: 'enum' } {
  // The compiler also enters each numeric member in reverse, by its value.
  const isReverse = (key: string, value: string | number): boolean =>
    typeof type[value] === 'number' && String(type[value]) === key;
  const members = Object.entries(type).filter(([key, value]) => !isReverse(key, value));
  return { kind: 'enum', name: enumName(type, aliases), members: new Map(members) };
}
