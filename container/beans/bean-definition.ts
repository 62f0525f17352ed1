import type { Class } from '../../support';
import { hasMethod } from '../objects';

/** What a bean is found by: its class, a base class, a name or a symbol. */
export type BeanToken<T = unknown> = Class<T> | string | symbol;

/** How many instances a bean has: one, one for each use, or one for each request. */
export type BeanScope = 'singleton' | 'prototype' | 'request';

/** A bean that another one needs. */
export interface BeanDependency {
  readonly token: BeanToken;
  /** The name or `@Qualifier` that picks one of several. */
  readonly qualifier?: string;
  /** With `false`, a missing bean is `undefined`. */
  readonly required?: boolean;
  /** Takes every bean that fits, as an array in `@Order`. */
  readonly all?: boolean;
  /** @internal Takes a stand-in that finds the bean on first use. */
  readonly lazy?: boolean;
}

/** What can still be changed about a bean until it is created. */
interface BeanSettings {
  scope: BeanScope;
  primary: boolean;
  lazy: boolean;
  /** Its place in a list of beans, lowest first. */
  order: number;
}

/** A recipe for a bean, for registering one from code. */
export interface BeanDefinition extends Partial<Readonly<BeanSettings>> {
  /** By default the name of its class, starting in lower case. */
  readonly name?: string;
  /** The class of what is created. Without `create` it is constructed and injected like a component. */
  readonly type?: Class;
  /** @internal The class of the product, where `type` is a `FactoryBean`. */
  readonly objectType?: Class;
  /** More tokens that find the bean. */
  readonly aliases?: readonly BeanToken[];
  /** The arguments of `create`. */
  readonly dependencies?: readonly (BeanToken | BeanDependency)[];
  /** Makes the bean, or a promise of it. */
  readonly create?: (...dependencies: never[]) => unknown;
  /** Beans that start before this one and stop after it. */
  readonly dependsOn?: readonly BeanToken[];
  readonly initMethod?: string;
  readonly destroyMethod?: string;
}

/** A bean as the registry knows it, before it is created. */
export interface RegisteredBean extends BeanSettings {
  readonly name: string;
  readonly type: Class | undefined;
}

/** The beans of an application that is starting. */
export interface BeanDefinitionRegistry {
  registerBeanDefinition(definition: BeanDefinition): void;
  /** Removes every bean that the token finds. */
  removeBeanDefinition(token: BeanToken): void;
  /** The beans that the token finds, or all of them. */
  getBeanDefinitions(token?: BeanToken): readonly RegisteredBean[];
  containsBean(token: BeanToken): boolean;
}

/** The order of a bean that states none: after all that do. */
export const UNORDERED = Number.MAX_SAFE_INTEGER;

export function byOrder(a: { readonly order: number }, b: { readonly order: number }): number {
  return a.order - b.order;
}

export function describeToken(token: BeanToken): string {
  if (typeof token === 'function') return token.name || 'an unnamed class';
  return typeof token === 'string' ? `'${token}'` : token.toString();
}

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
  /** @internal Sees a bean again, under the name of a `@Bean` method that has returned it. */
  postProcessAlias?(bean: unknown, name: string): Promise<void> | undefined;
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
