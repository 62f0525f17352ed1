import type { DeclaredParameter, DeclaredType } from '../../declarations/declared-type';
import { elementsOf } from '../expression/values';
import { asDeclared, isHeld, memberFor } from './as-declared';

/** The values in a method's arguments, at any depth, that are not of the scalar type that is declared for them. */
export function straysIn(parameters: readonly DeclaredParameter[], values: readonly unknown[]): Set<unknown> {
  const strays = new Set<unknown>();
  const seen = new Map<DeclaredType, Set<unknown>>();
  const pending = parameters.map(({ type }, index): [DeclaredType, unknown] => [type, values[index]]);
  for (const [type, value] of pending) {
    if (value == null || type.kind === 'promise') continue;
    if (isHeld(type)) {
      const fitting = type.kind === 'enum' ? memberFor(value, type) : asDeclared(value, type);
      if (fitting !== value) strays.add(value);
      continue;
    }
    const visited = seen.get(type) ?? new Set();
    if (visited.has(value)) continue;
    seen.set(type, visited.add(value));
    if ('element' in type) for (const item of elementsOf(value)) pending.push([type.element, item]);
    if (type.kind !== 'object') continue;
    for (const [name, field] of type.fields) {
      // Reading a lazy relation would run its select.
      if (field.type.kind !== 'promise') pending.push([field.type, (value as Record<string, unknown>)[name]]);
    }
  }
  return strays;
}
