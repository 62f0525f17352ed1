import type { BeanToken } from '../beans/bean-definition';
import type { Held } from '../beans/bean-entry';
import type { BeanFactory } from '../beans/bean-factory';

/**
 * A function that resolves the inversify bindings of `token`, and is synchronous if they are. Inversify's `get` drops
 * the promise of an async binding, and its `getAsync` hides a throw in one, so the progress of `getAsync` is watched.
 */
export function bindingResolver(
  factory: BeanFactory,
  token: BeanToken,
  hold: (values: unknown[]) => Held,
): () => Held | Promise<Held> {
  const { container } = factory.bindings;
  const id = Symbol('binding');
  const marker = Symbol('marker');
  let attempt: { passed?: boolean; held?: Held } = {};
  // Dependencies are begun in order, so the marker is passed unless the bindings before it throw.
  container.bind(marker).toDynamicValue(() => {
    attempt.passed = true;
    return true;
  });
  const keep = (values: unknown[], _: boolean): Held => {
    attempt.held = hold(values);
    return attempt.held;
  };
  container.bind(id).toResolvedValue(keep, [{ serviceIdentifier: token, isMultiple: true }, marker]);

  return () => {
    attempt = {};
    const resolving = container.getAsync<Held>(id);
    if (attempt.held) return attempt.held;
    if (attempt.passed || !factory.isGettingNow) return resolving;
    // This caller cannot wait for the rejection. Only a second attempt can throw it the cause.
    resolving.catch(() => undefined);
    return container.get<Held>(id);
  };
}
