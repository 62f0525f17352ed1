// Makes what an object literal makes, as fast, and out of the sight of V8's guesses: see database/young.ts.
import { LRUCache } from 'lru-cache';

type PlainConstructor = new (...values: unknown[]) => object;

const MAX_CONSTRUCTORS = 1000;

/** Objects with the same properties share a hidden class, as those of literals do, so the code that reads them stays fast. */
const constructors = new LRUCache<string, PlainConstructor>({ max: MAX_CONSTRUCTORS });

function compile(names: readonly string[]): PlainConstructor {
  const parameters = names.map((_, index) => `v${index}`);
  const assignments = names.map((name, index) => `this[${JSON.stringify(name)}] = v${index};`);
  // An assignment to `toString` would fail where Object.prototype is frozen.
  const isInherited = names.some((name) => name in Object.prototype);
  const members = names.map((name, index) => `${JSON.stringify(name)}: v${index}`);
  const body = isInherited ? `return { ${members.join()} };` : assignments.join('\n');
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- only numbers and JSON-quoted names enter the source
  const Plain = new Function(...parameters, `'use strict'; ${body}`);
  Plain.prototype = Object.prototype;
  return Plain as PlainConstructor;
}

/** Its objects are plain ones, with these properties in this order. */
export function plainConstructorOf(names: readonly string[]): PlainConstructor {
  const key = JSON.stringify(names);
  const Plain = constructors.get(key) ?? compile(names);
  constructors.set(key, Plain);
  return Plain;
}
