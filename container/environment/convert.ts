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
