import 'reflect-metadata';
import type { Environment } from './environment';
import { camelCase } from './property-source';
import type { Setting } from './setting';
import { ADDRESS, BIGINT, BOOLEAN, DATE, NUMBER, type TextFormat } from './text-formats';

const FORMATS = new Map<unknown, TextFormat<unknown>>([
  [Number, NUMBER],
  [Boolean, BOOLEAN],
  [BigInt, BIGINT],
  [Date, DATE],
  [URL, ADDRESS],
]);

/** Whether `type`, a constructor as decorator metadata gives it, is written as one value. */
export function isScalarType(type: unknown): boolean {
  return type === String || FORMATS.has(type);
}

/** Undefined when the value is absent, or blank and not a string. */
export function toScalar(setting: Setting, type: unknown): unknown {
  const format = FORMATS.get(type);
  return format ? setting.as(format) : (setting.text() ?? setting.string());
}

/** Where no type is known: strings, in arrays and objects shaped as the configuration is. */
export function toData(setting: Setting): unknown {
  if (setting.isList) return setting.items().map(toData);
  const text = setting.text();
  const children = [...setting.children()];
  if (text || children.length === 0) return text;
  return Object.fromEntries(children.map(([name, child]) => [name, toData(child)]));
}

type Fields = Record<string, unknown>;

function typeOf(value: unknown): unknown {
  return value == null ? undefined : (Object(value) as object).constructor;
}

/** A new value of the type of `example`, which is the first element of a collection's default. */
function bindElement(setting: Setting, example: unknown): unknown {
  const type = typeOf(example);
  // The other fields of a plain example must not leak into the element, but they do give their types.
  if (type !== Object) return bind(setting, type, Array.isArray(example) ? example : undefined);
  const element = structuredClone(example) as Fields;
  const names = bindFields(setting, element);
  return Object.fromEntries(names.map((name) => [name, element[name]]));
}

function bind(setting: Setting, type: unknown, current: unknown): unknown {
  if (isScalarType(type)) return toScalar(setting, type);
  if (type === Array || type === Set) {
    const [example] = (current ?? []) as Iterable<unknown>;
    const items = setting.items().map((item) => bindElement(item, example));
    return type === Set ? new Set(items) : items;
  }
  if (type === Map) {
    const map = new Map(current as Map<string, unknown> | undefined);
    const [example] = map.values();
    const entries = isScalarType(typeOf(example)) ? setting.leaves() : setting.children([...map.keys()]);
    for (const [name, entry] of entries) map.set(name, bindElement(entry, example));
    return map;
  }
  if (current == null && (typeof type !== 'function' || type === Object)) return toData(setting);
  const nested = (current ?? new (type as new () => object)()) as Fields;
  bindFields(setting, nested);
  return nested;
}

/** Returns the names of the fields that the configuration has. */
function bindFields(setting: Setting, target: Fields): string[] {
  if (setting.isWrittenAsValue) throw setting.error('must have keys below it, but it is a single value.');
  const fields = Object.keys(target);
  // The keys of a plain object are data, such as header names, and keep their spelling.
  const keepsSpelling = typeOf(target) === Object;
  const bound: string[] = [];
  for (const [written, child] of setting.children(fields)) {
    const name = keepsSpelling || fields.includes(written) ? written : camelCase(written);
    const current = target[name];
    if (name === '__proto__' || typeof current === 'function') continue;
    const type: unknown = typeOf(current) ?? Reflect.getMetadata('design:type', target, name);
    const value = bind(child, type, current);
    if (value !== undefined && value !== current && !Reflect.set(target, name, value)) {
      throw child.error(`cannot be bound, because ${name} is read-only.`);
    }
    bound.push(name);
  }
  return bound;
}

/** Sets the fields of `target` from the keys under `prefix`. A field's initial value, or its metadata, gives its type. */
export function bindProperties(environment: Environment, prefix: string, target: object): void {
  bindFields(environment.settings.at(prefix), target as Fields);
}
