// Reads the arguments that say where an application's parts are.
import { asClass, type ClassSource } from '../../declarations/read-mapper';
import { isStaticList, isStaticObject, NotStatic, type StaticValue } from '../../declarations/syntax/static-value';
import type { Origin, Problem } from '../../support/problems';

/** Paths and classes, which several decorators take side by side. */
export interface Targets {
  readonly locations: string[];
  readonly classes: ClassSource[];
}

export const listOf = (value: StaticValue): readonly StaticValue[] =>
  isStaticList(value) ? value.flatMap(listOf) : value === undefined ? [] : [value];

export function classOf(value: StaticValue): ClassSource | undefined {
  return value instanceof NotStatic ? asClass(value.entity) : undefined;
}

/** An option of an options object. Of an object that is not constant, that object stands for the option. */
export function optionOf(options: StaticValue, name: string): StaticValue {
  return isStaticObject(options) ? options[name] : options;
}

/** Sorts values into paths and classes. Anything else is added to `unread`. */
export function targetsOf(values: StaticValue, use: { name: string; origin: Origin }, unread: Problem[]): Targets {
  const targets: Targets = { locations: [], classes: [] };
  for (const value of new Set(listOf(values))) {
    const source = classOf(value);
    if (typeof value === 'string') targets.locations.push(value);
    else if (source) targets.classes.push(source);
    else {
      const text = value instanceof NotStatic ? value.text : 'an argument';
      const message = `${use.name} is given ${text}, whose value is known only at run time. Write a constant.`;
      unread.push({ ...use.origin, message });
    }
  }
  return targets;
}
