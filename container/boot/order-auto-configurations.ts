import type { Class } from '../../support/class';
import { ownValues } from '../annotations';
import { AutoConfiguration, type AutoConfigurationOptions } from '../decorators/application';
import { BeanDefinitionError } from '../errors';

function optionsOf(type: Class): AutoConfigurationOptions {
  return ownValues<AutoConfigurationOptions>(AutoConfiguration, type)[0] ?? {};
}

export function autoConfigurationName(type: Class): string {
  return optionsOf(type).name ?? type.name;
}

/** A name may have a Java package before it, as it has in the application.yml of a Spring Boot project. */
export function refersTo(reference: Class | string, type: Class): boolean {
  return typeof reference === 'string'
    ? reference.split('.').at(-1) === autoConfigurationName(type)
    : reference === type;
}

function mustPrecede(first: Class, second: Class): boolean {
  const { before = [] } = optionsOf(first);
  const { after = [] } = optionsOf(second);
  return before.some((each) => refersTo(each, second)) || after.some((each) => refersTo(each, first));
}

/** Keeps the given order wherever `before` and `after` allow it. */
export function orderAutoConfigurations(types: readonly Class[]): Class[] {
  const ordered = new Set<Class>();
  const visit = (type: Class, path: readonly Class[]): void => {
    if (ordered.has(type)) return;
    if (path.includes(type)) {
      const cycle = [...path.slice(path.indexOf(type)), type].map(autoConfigurationName).join(' after ');
      throw new BeanDefinitionError(
        `Auto-configurations cannot be ordered: ${cycle}. Remove one \`before\` or \`after\`.`,
      );
    }
    for (const other of types) if (mustPrecede(other, type)) visit(other, [...path, type]);
    ordered.add(type);
  };
  for (const type of types) visit(type, []);
  return [...ordered];
}
