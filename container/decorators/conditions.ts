import { isBuiltin } from 'node:module';
import { annotation, checkParentheses, type ClassOrMemberDecorator, isDecoratorCall } from '../annotations';
import type { Environment } from '../environment/environment';
import { findInstalledPackage } from '../scan/packages';
import { checkOptions } from './bean';
import type { BeanReference } from './injection';

/** Whether a condition holds, and why, in words that finish "… because". */
export interface ConditionOutcome {
  readonly matches: boolean;
  readonly reason: string;
}

/** A condition that can be decided before any bean is known. `folders` are where modules are looked for. */
export type Condition = (environment: Environment, folders: readonly string[]) => ConditionOutcome;

/** A condition on other beans. With no references it is about the type of the bean that carries it. */
export interface BeanCondition {
  readonly present: boolean;
  /** Of several beans, exactly one must be `@Primary`. */
  readonly single?: boolean;
  readonly references: readonly BeanReference[];
}

/** Makes a decorator from a condition. All of them are recorded under this function. */
export function conditional(condition: Condition | BeanCondition): ClassOrMemberDecorator {
  return annotation(conditional, condition);
}

/** Registers a bean only if one of these holds: `'dev'`, `'!prod'`, `'cloud & eu'`. */
export function Profile(...expressions: [string, ...string[]]): ClassOrMemberDecorator {
  return conditional((environment) => {
    const matches = environment.acceptsProfiles(...expressions);
    const active = environment.activeProfiles.join(', ') || 'none';
    const verdict = matches ? 'fits' : 'does not fit';
    return { matches, reason: `@Profile(${expressions.join(', ')}) ${verdict} the active profiles (${active})` };
  });
}

/** The options of `@ConditionalOnProperty`. */
export interface ConditionalOnPropertyOptions {
  /** The value that it must have, in any letter case. By default any value but `false` will do. */
  readonly havingValue?: string | number | boolean;
  /** Whether the condition holds when the property is not set. */
  readonly matchIfMissing?: boolean;
}

/** Registers a bean only if a property is set, or has a given value. */
export function ConditionalOnProperty(key: string, options: ConditionalOnPropertyOptions = {}): ClassOrMemberDecorator {
  checkOptions('@ConditionalOnProperty', options, ['havingValue', 'matchIfMissing']);
  const { havingValue, matchIfMissing = false } = options;
  return conditional((environment) => {
    const value = environment.getProperty(key)?.toLowerCase();
    if (value === undefined) return { matches: matchIfMissing, reason: `the property ${key} is not set` };
    // The reason never shows the value, which could be a secret.
    const compared = String(havingValue ?? false);
    const isEqual = value === compared.toLowerCase();
    const matches = havingValue === undefined ? !isEqual : isEqual;
    return { matches, reason: `the property ${key} is ${isEqual ? '' : 'set, and not '}${compared}` };
  });
}

/** Registers a bean only if all of these packages are installed. None of them is loaded. */
export function ConditionalOnModule(...names: [string, ...string[]]): ClassOrMemberDecorator {
  return conditional((_, folders) => {
    const missing = names.find((name) => !isBuiltin(name) && !folders.some((from) => findInstalledPackage(name, from)));
    return missing === undefined
      ? { matches: true, reason: `the module ${names.join(' and ')} is installed` }
      : { matches: false, reason: `the module ${missing} is not installed` };
  });
}

/** Registers a bean only if each token finds another bean. */
export function ConditionalOnBean(...tokens: [BeanReference, ...BeanReference[]]): ClassOrMemberDecorator {
  return conditional({ present: true, references: tokens });
}

/** @internal Registers a bean only if the token finds one bean, or one `@Primary` among several. */
export function ConditionalOnSingleCandidate(token: BeanReference): ClassOrMemberDecorator {
  return conditional({ present: true, single: true, references: [token] });
}

/** Registers a bean only if no token finds another bean. The default token is the bean's own class. */
export function ConditionalOnMissingBean(...tokens: BeanReference[]): ClassOrMemberDecorator {
  checkParentheses('@ConditionalOnMissingBean', isDecoratorCall(tokens));
  return conditional({ present: false, references: tokens });
}
