import { destinationsOf } from '../executor/outputs';
import { MethodArguments } from '../sql/call-values';
import { isScalar, sampleOf, type Signature } from '../sql/signature';
import type { StatementUse } from './statement-uses';
import type { Warn } from './warning';

/** Warns of each `keyProperty` that has no object to go to, or that its object's type lacks. */
export function checkKeys(
  { name, statement: { kind, origin } }: StatementUse,
  signature: Signature,
  keys: readonly string[],
  warn: Warn,
): void {
  const { parameters } = signature;
  if (keys.length === 0 || parameters.length === 0 || kind === 'select') return;
  const names = parameters.map((parameter) => parameter.name);
  const values = parameters.map(({ type }) => sampleOf(type));
  for (const key of keys) {
    if (destinationsOf(new MethodArguments(names, values), key).length === 0) {
      const owner = parameters.find(({ type }) => !isScalar(type));
      const remedy =
        owner && names.length > 1 ? `Did you mean ${owner.name}.${key}?` : 'Pass an object, or remove keyProperty.';
      warn('unknown-name', origin, `${name} has no object to set the key ${key} on. ${remedy}`);
      continue;
    }
    const found = signature.followOutput(key);
    if ('reason' in found) warn('unknown-key', origin, `${name} sets the key ${key}, but ${found.reason}`);
  }
}
