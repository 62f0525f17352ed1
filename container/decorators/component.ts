import { callerFile, type Class } from '../../support';
import { annotation, type DecoratorFactory } from '../annotations';
import { BeanDefinitionError } from '../errors';

/** Lets a scan find the classes that a file declares without exporting them. */
const classesByFile = new Map<string, Class[]>();
const components = new WeakMap<Class, { readonly file: string | undefined; readonly tokens: (string | symbol)[] }>();

/** The decorator of `stereotype`, which must call this directly. It makes its class a bean, and records `value`. */
export function component(
  stereotype: DecoratorFactory,
  names: readonly (string | symbol)[],
  value?: unknown,
): (type: Class) => void {
  for (const name of names as unknown[]) {
    if (typeof name === 'string' || typeof name === 'symbol') continue;
    throw new BeanDefinitionError(
      `A bean's name must be a string or a symbol, not ${typeof name === 'function' ? `the class ${name.name}` : String(name)}. ` +
        'Check that the decorator has its parentheses, as in @Service(), and that no circular import hides the name.',
    );
  }
  const file = callerFile(stereotype);
  return (type, ...rest: []) => {
    annotation(stereotype, value)(type, ...rest);
    const known = components.get(type);
    components.set(type, { file, tokens: [...(known?.tokens ?? []), ...names] });
    if (known || file === undefined) return;
    const classes = classesByFile.get(file) ?? [];
    classes.push(type);
    classesByFile.set(file, classes);
  };
}

export function isComponent(type: Class): boolean {
  return components.has(type);
}

export function componentTokensOf(type: Class): readonly (string | symbol)[] {
  return components.get(type)?.tokens ?? [];
}

/** The file in which a component was declared, as it was loaded. */
export function fileOf(type: Class): string | undefined {
  return components.get(type)?.file;
}

export function componentsDeclaredIn(file: string): readonly Class[] {
  return classesByFile.get(file) ?? [];
}

/** Makes a class a bean. It is found by its class, its base classes, and any names and symbols given here. */
export function Component(...names: (string | symbol)[]): (type: Class) => void {
  return component(Component, names);
}

/** A `@Component` that holds business logic. */
export function Service(...names: (string | symbol)[]): (type: Class) => void {
  return component(Service, names);
}

/** A `@Component` that holds data access. */
export function Repository(...names: (string | symbol)[]): (type: Class) => void {
  return component(Repository, names);
}

/** A `@Component` whose `@Bean` methods make more beans. When one of them calls another, it gets that bean. */
export function Configuration(...names: (string | symbol)[]): (type: Class) => void {
  return component(Configuration, names);
}
