// Reads the arguments that say where an application's parts are.
import type { Location } from '../../autoconfig/locations';
import { asClass, type ClassSource } from '../../declarations/read-mapper';
import type { CallUse } from '../../declarations/static-decorators';
import { isStaticList, isStaticObject, NotStatic, type StaticValue } from '../../declarations/syntax/static-value';
import { located, type Problem } from '../../support/problems';

/** Paths and classes, which several decorators take side by side. */
export interface Targets {
  readonly locations: string[];
  readonly classes: ClassSource[];
}

export function itemsOf(value: StaticValue): readonly StaticValue[] {
  if (isStaticList(value)) return value.flatMap(itemsOf);
  return value === undefined ? [] : [value];
}

export function classOf(value: StaticValue): ClassSource | undefined {
  return value instanceof NotStatic ? asClass(value.entity) : undefined;
}

/** An option of an options object. Of an object that is not constant, that object stands for the option. */
export function optionOf(options: StaticValue, name: string): StaticValue {
  return isStaticObject(options) ? options[name] : options;
}

/** Sorts values into paths and classes. Anything else is added to `unread`. */
export function targetsOf(values: StaticValue, use: CallUse, unread: Problem[]): Targets {
  const targets: Targets = { locations: [], classes: [] };
  for (const value of new Set(itemsOf(values))) {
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

/** The paths in one option of a `new SqlSessionFactoryBean(…)`. */
export function locationsOf(call: CallUse, option: string, unread: Problem[]): Location[] {
  const { locations } = targetsOf(optionOf(call.arguments[0], option), call, unread);
  return locations.map((text) => ({ text, place: located(call.origin, option) }));
}
