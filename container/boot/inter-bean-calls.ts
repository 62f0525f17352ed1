import type { MemberAnnotation } from '../annotations';
import type { ContextParts } from '../application-context';
import type { BeanEntry, Held } from '../beans/bean-entry';
import { selectBeans } from '../beans/select-beans';
import { isDeclaredAsync, overrideMethod } from '../objects';

/** Makes `this.otherBean()` in a configuration give that bean, and not a second object that nobody manages. */
export function routeBeanMethods(
  configuration: Held,
  beans: ReadonlyMap<MemberAnnotation<unknown>, BeanEntry>,
  { registry, factory }: ContextParts,
): Held {
  const instance = configuration.bean as object;
  for (const [{ member, isStatic }, entry] of beans) {
    if (isStatic) continue;
    // A bean that has backed off, or that a test has replaced, stands for what took its place.
    const query = { token: entry.type ?? entry.name, place: `A call of ${entry.source}` };
    const current = (): BeanEntry => (registry.has(entry) ? entry : (selectBeans(registry, query)[0] as BeanEntry));
    const obtainAsync = async (): Promise<unknown> => (await factory.obtain(current())).bean;
    const isAsync = isDeclaredAsync(instance, member, Reflect.get(instance, member));
    overrideMethod(instance, member, isAsync ? obtainAsync : () => factory.get(current()));
  }
  return configuration;
}
