import type { BeanDefinitionRegistry, RegisteredBean } from '../container/beans/bean-definition';
import { registrar } from '../container/boot/registrar';
import type { Class } from '../support/class';

/** The only bean of a class, or the only `@Primary` one of several. */
export function singleCandidate(registry: BeanDefinitionRegistry, type: Class): RegisteredBean | undefined {
  const all = registry.getBeanDefinitions(type);
  const candidates = all.length > 1 ? all.filter(({ primary }) => primary) : all;
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** Marks the beans that an auto-configuration makes, so that none of the application's is taken for one. */
export const AUTO_CONFIGURED = Symbol('auto-configured');

/** Takes back the auto-configured bean of `type` where it could not tell which of several `needed` beans to use. */
export function WithdrawnWithoutSingle(type: Class, needed: Class): (autoConfiguration: Class) => void {
  return registrar(WithdrawnWithoutSingle, ({ registry }) => {
    if (singleCandidate(registry, needed)) return;
    const ours = registry.getBeanDefinitions(AUTO_CONFIGURED);
    if (registry.getBeanDefinitions(type).some((bean) => ours.includes(bean))) registry.removeBeanDefinition(type);
  });
}
