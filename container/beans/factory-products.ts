import { types } from 'node:util';
import type { Class } from '../../support';
import type { FactoryBean } from './bean-definition';
import { type BeanEntry, createEntry, defaultName, type Held } from './bean-entry';

/** Boxes what a factory returned. Only a real promise is awaited: any other object with a `then` is the bean. */
export function hold(result: unknown): Held | Promise<Held> {
  return types.isPromise(result) ? result.then((bean) => ({ bean })) : { bean: result };
}

/** Most factories answer with a constant, so their prototype can be asked before any bean exists. */
function askPrototype(type: Class | undefined, question: 'getObjectType' | 'isSingleton'): unknown {
  try {
    const factory = Object.create(type?.prototype as object) as FactoryBean<unknown>;
    return factory[question] ? factory[question]() : true;
  } catch {
    // The answer depends on the instance's fields, and the instance will be asked.
    return undefined;
  }
}

/** Turns the entry of a FactoryBean into `&name`, and returns the entry of its product, which takes over its settings. */
export function splitFactory(factory: BeanEntry, objectType?: Class): BeanEntry {
  const type = objectType ?? (askPrototype(factory.type, 'getObjectType') as Class | undefined);
  const isSingleton = askPrototype(factory.type, 'isSingleton');
  const { name, source, nameYields, aliases, scope, primary, lazy, order } = factory;
  const product = createEntry({
    source,
    nameYields,
    aliases,
    primary,
    lazy,
    order,
    type,
    factory,
    name:
      nameYields && objectType && factory.type && name === defaultName(factory.type) ? defaultName(objectType) : name,
    role: 'product',
    scope: isSingleton === false ? 'prototype' : scope,
    undiscovered: scope === 'singleton' && (type === undefined || isSingleton === undefined),
    parameters: [{ kind: 'entry', entry: factory, place: source }],
    create: ([instance]) => hold((instance as FactoryBean<unknown>).getObject()),
  });
  factory.name = `&${product.name}`;
  factory.aliases = [];
  return product;
}
