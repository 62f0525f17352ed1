import { ConfigurationError } from '../../support';
import { isScalarType, toData, toScalar } from './bind-properties';
import type { Environment } from './environment';

/** What `@Value(expression)` injects at `place`, converted to `designType` where that is known. */
export function resolveValue(
  environment: Environment,
  expression: string,
  designType: unknown,
  place: string,
): unknown {
  const [, key, fallback] = /^\$\{([^:{}]+)(?::([^{}]*|#\{null\}))?\}$/.exec(expression) ?? [];
  const named = key === undefined ? undefined : environment.settings.at(key);
  const isWhole = named !== undefined && (isScalarType(designType) ? named.text() !== undefined : named.isSet);
  // Spring's way to say that a value is optional.
  if (!isWhole && fallback === '#{null}') return null;
  if (expression.startsWith('#{')) {
    throw new ConfigurationError(`${place}  @Value takes \${key} and \${key:default}, but no #{…} expression.`);
  }

  const setting = isWhole ? named : environment.settings.holding({ name: '@Value', text: expression, origin: place });
  if (designType === Array) return setting.items().map(toData);
  if (designType === Set) return new Set(setting.items().map(toData));
  if (designType === Map) return new Map([...setting.leaves()].map(([name, leaf]) => [name, leaf.text()]));
  if (!isScalarType(designType)) return toData(setting);
  const value = toScalar(setting, designType);
  if (value === undefined && fallback !== '') throw setting.error(`is empty, but ${place} needs a value.`);
  return value;
}
