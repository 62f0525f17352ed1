import { didYouMean } from '../../support';
import { JAVA_STATICS, type Statics } from './java-statics';
import { LIBRARY_STATICS } from './library-statics';
import { ExpressionError } from './values';

const BUILT_IN = new Map(Object.entries({ ...JAVA_STATICS, ...LIBRARY_STATICS }));

/** The static members that expressions reach as `@com.acme.Util@isBlank(x)`. */
export class ExpressionFunctions {
  readonly #registered = new Map<string, Statics[]>();

  /** Adds to a class's members, and replaces those of the same name. */
  register(className: string, members: Statics): void {
    this.#registered.set(className, [members, ...(this.#registered.get(className) ?? [])]);
  }

  /** A constant, or a function that is bound to its class. */
  find(className: string, name: string): unknown {
    const builtIn = BUILT_IN.get(className) ?? BUILT_IN.get(`java.lang.${className}`);
    const owners = [...(this.#registered.get(className) ?? []), ...(builtIn ? [builtIn] : [])];
    const owner = owners.find((members) => Object.hasOwn(members, name) && name !== 'prototype');
    if (owner) {
      const member = owner[name];
      return typeof member === 'function' ? member.bind(owner) : member;
    }
    const suggestion =
      owners.length > 0
        ? didYouMean(name, owners.flatMap(Object.keys))
        : didYouMean(className, [...this.#registered.keys(), ...BUILT_IN.keys()]);
    throw new ExpressionError(
      `@${className}@${name} is unknown.${suggestion} To supply it, give the configuration statics: { '${className}': { ${name} } }.`,
    );
  }
}
