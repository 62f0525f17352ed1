import type { Class } from '../../support/class';
import { hasMethod } from '../objects';
import type { BeanDefinitionRegistry } from './bean-definition';

/** A bean that stands for the object that it makes. The factory itself is found by its class, or as `&name`. */
export interface FactoryBean<T> {
  getObject(): T | Promise<T>;
  getObjectType(): Class<T> | undefined;
  /** With `false`, `getObject` is called for each use. */
  isSingleton?(): boolean;
}

/** A bean with set-up to do once it is injected. Start-up awaits it. */
export interface InitializingBean {
  afterPropertiesSet(): void | Promise<void>;
}

/** A bean that sees other beans as they are made. Each method may return a replacement, or a promise of one. */
export interface BeanPostProcessor {
  postProcessBeforeInitialization?(bean: unknown, name: string): unknown;
  postProcessAfterInitialization?(bean: unknown, name: string): unknown;
}

/** A bean that adds, changes or removes bean definitions before other beans are made. */
export interface BeanFactoryPostProcessor {
  postProcessBeanFactory(registry: BeanDefinitionRegistry): void | Promise<void>;
}

// These take an instance or the prototype of a class.

export function isFactoryBean(value: unknown): value is FactoryBean<unknown> {
  return hasMethod(value, 'getObject') && hasMethod(value, 'getObjectType');
}

export function isBeanPostProcessor(value: unknown): value is BeanPostProcessor {
  return hasMethod(value, 'postProcessBeforeInitialization') || hasMethod(value, 'postProcessAfterInitialization');
}

export function isBeanFactoryPostProcessor(value: unknown): value is BeanFactoryPostProcessor {
  return hasMethod(value, 'postProcessBeanFactory');
}
