import { type Class, didYouMean } from '../../support';
import { annotation, checkParentheses, type ClassOrMemberDecorator } from '../annotations';
import type { BeanScope, BeanToken } from '../beans/bean-definition';
import { BeanDefinitionError } from '../errors';
import { component } from './component';

/** A decorator for a method. */
export type MemberDecorator = (target: object, member: string | symbol, descriptor?: PropertyDescriptor) => void;

/** The options of `@Bean`. */
export interface BeanOptions {
  /** By default the name of the method. */
  readonly name?: string | symbol | readonly (string | symbol)[];
  /** The class of the result. Metadata cannot tell it for an async method, and tsx and esbuild write none. */
  readonly type?: Class;
  /** A method of the bean that start-up calls and awaits. */
  readonly initMethod?: string;
  /** A method of the bean that shutdown calls and awaits. */
  readonly destroyMethod?: string;
}

/** Refuses the misspelt options that plain JavaScript lets through. */
export function checkOptions(decorator: string, options: object, known: readonly string[]): void {
  checkParentheses(decorator, typeof options === 'function');
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new BeanDefinitionError(
    `${decorator} has no option ${unknown}, only ${known.join(', ')}.${didYouMean(unknown, known)}`,
  );
}

/** Makes the result of a method a bean, and injects its parameters. Takes the bean's class, its name, or options. */
export function Bean(typeNameOrOptions: BeanToken | BeanOptions = {}): MemberDecorator {
  checkParentheses('@Bean', arguments.length > 1);
  const given = typeNameOrOptions;
  if (typeof given !== 'object') {
    return annotation(Bean, typeof given === 'function' ? { type: given } : { name: given });
  }
  checkOptions('@Bean', given, ['name', 'type', 'initMethod', 'destroyMethod']);
  return annotation(Bean, given);
}

/** Prefers this bean where several fit. */
export function Primary(): ClassOrMemberDecorator {
  checkParentheses('@Primary', arguments.length > 0);
  return annotation(Primary, true);
}

const SCOPES: readonly BeanScope[] = ['singleton', 'prototype', 'request'];

/** Sets how many instances a bean has. The default is `singleton`. */
export function Scope(scope: BeanScope): ClassOrMemberDecorator {
  if (!SCOPES.includes(scope)) {
    throw new BeanDefinitionError(
      `@Scope takes ${SCOPES.join(', ')}, not ${scope}.${didYouMean(String(scope), SCOPES)}`,
    );
  }
  return annotation(Scope, scope);
}

/** Places a bean, an aspect or a listener among its like: lowest first, and those with no order last. */
export function Order(order: number): ClassOrMemberDecorator {
  if (!Number.isFinite(order)) throw new BeanDefinitionError(`@Order takes a finite number, not ${order}.`);
  return annotation(Order, order);
}

/** Starts a bean after these others and stops it before them, without injecting them. */
export function DependsOn(...tokens: BeanToken[]): ClassOrMemberDecorator {
  return annotation(DependsOn, tokens);
}

/** Calls a method once its bean is injected. Start-up awaits it. */
export function PostConstruct(): MemberDecorator {
  checkParentheses('@PostConstruct', arguments.length > 0);
  return annotation(PostConstruct, true);
}

/** Calls a method when its bean's context or request ends. Shutdown awaits it. */
export function PreDestroy(): MemberDecorator {
  checkParentheses('@PreDestroy', arguments.length > 0);
  return annotation(PreDestroy, true);
}

/** Fills the fields of a bean from the properties under `prefix`. A class needs no other decorator to be a bean. */
export function ConfigurationProperties(prefix: string): ClassOrMemberDecorator {
  const onClass = component(ConfigurationProperties, [], prefix);
  return (target, member) =>
    member === undefined ? onClass(target as Class) : annotation(ConfigurationProperties, prefix)(target, member);
}
