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
    overrideMethod(instance, member, () =>
      isAsync ? factory.getAsync(entry).then(({ bean }) => bean) : factory.get(entry),
    );
  }
  return configuration;
}
