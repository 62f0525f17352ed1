import type { MemberAnnotation } from '../annotations';
import type { BeanEntry, Held } from '../beans/bean-entry';
import type { BeanFactory } from '../beans/bean-factory';
import { isDeclaredAsync, overrideMethod } from '../objects';

/** Makes `this.otherBean()` in a configuration give that bean, and not a second object that nobody manages. */
export function routeBeanMethods(
  configuration: Held,
  beans: ReadonlyMap<MemberAnnotation<unknown>, BeanEntry>,
  factory: BeanFactory,
): Held {
  const instance = configuration.bean as object;
  for (const [{ member, isStatic }, entry] of beans) {
    if (isStatic) continue;
    const isAsync = isDeclaredAsync(instance, member, Reflect.get(instance, member));
    const later = async (): Promise<unknown> => (await factory.obtain(entry)).bean;
    overrideMethod(instance, member, isAsync ? later : () => factory.get(entry));
  }
  return configuration;
}
