import type { Class } from '../../support/class';
import { designMetadata, type MemberAnnotation, ownValues } from '../annotations';
import { type BeanOptions, ConfigurationProperties, DependsOn, Order, Primary, Scope } from '../decorators/bean';
import { componentTokensOf } from '../decorators/component';
import { Lazy, Qualifier } from '../decorators/injection';
import { BeanDefinitionError } from '../errors';
import type { Method } from '../objects';
import type { BeanDefinition, BeanScope, BeanToken } from './bean-definition';
import { type BeanEntry, createEntry, defaultName, type InjectionPoint } from './bean-entry';
import { hold } from './factory-products';
import { constructorPoints, fieldPoints, isBeanType, parameterPoints } from './injection-points';

/** What the decorators on a class, or on one of its `@Bean` methods, say about the bean. */
function decoratedSettings(owner: Class, tokens: readonly BeanToken[], member?: string | symbol) {
  const name = tokens.find((token) => typeof token === 'string');
  return {
    name,
    aliases: [...tokens.filter((token) => token !== name), ...ownValues<string>(Qualifier, owner, member)],
    scope: ownValues<BeanScope>(Scope, owner, member)[0],
    primary: ownValues(Primary, owner, member).length > 0,
    lazy: ownValues(Lazy, owner, member).length > 0,
    order: ownValues<number>(Order, owner, member)[0],
    dependsOn: ownValues<BeanToken[]>(DependsOn, owner, member).flat(),
    propertiesPrefix: ownValues<string>(ConfigurationProperties, owner, member)[0],
  };
}

export function entryFromClass(type: Class): BeanEntry {
  const settings = decoratedSettings(type, componentTokensOf(type));
  return createEntry({
    ...settings,
    name: settings.name ?? defaultName(type),
    nameYields: settings.name === undefined,
    source: type.name,
    type,
    parameters: constructorPoints(type),
    fields: fieldPoints(type),
    create: (args) => ({ bean: Reflect.construct(type, args) as unknown }),
  });
}

/** The class that a `@Bean` method is declared to give, if that can be told without calling it. */
export function typeOfBeanMethod({ owner, member, isStatic, value }: MemberAnnotation<BeanOptions>): Class | undefined {
  const returned = designMetadata('returntype', isStatic ? owner : (owner.prototype as object), member);
  return value.type ?? (isBeanType(returned) ? returned : undefined);
}

export function entryFromBeanMethod(
  configuration: BeanEntry,
  declaration: MemberAnnotation<BeanOptions>,
  nameYields: boolean,
): BeanEntry {
  const { owner, member, isStatic, value: options } = declaration;
  const configurationType = configuration.type ?? owner;
  const holder = isStatic ? configurationType : (configurationType.prototype as object);
  const source = `${configurationType.name}.${String(member)}()`;
  const method = Reflect.get(holder, member) as Method | undefined;
  if (typeof method !== 'function') throw new BeanDefinitionError(`${source} is marked @Bean, but is not a method.`);

  const type = typeOfBeanMethod(declaration);
  const settings = decoratedSettings(owner, [options.name ?? []].flat(), member);
  const lazy = settings.lazy || configuration.lazy;
  const parameters = parameterPoints(owner, holder, method.length, member);
  return createEntry({
    ...settings,
    ...{ source, type, lazy, nameYields },
    name: settings.name ?? String(member),
    undiscovered: !type && !lazy && (settings.scope ?? 'singleton') === 'singleton',
    parameters: isStatic ? parameters : [{ kind: 'entry', entry: configuration, place: source }, ...parameters],
    fields: type && fieldPoints(type),
    create: (args) => hold(isStatic ? method.apply(holder, args) : method.apply(args[0], args.slice(1))),
    initMethod: options.initMethod,
    destroyMethod: options.destroyMethod,
  });
}

export function entryFromDefinition(definition: BeanDefinition): BeanEntry {
  const { type, objectType, create, dependencies = [], ...settings } = definition;
  const name = definition.name ?? (type && defaultName(objectType ?? type));
  if (name === undefined || !(create ?? type)) {
    throw new BeanDefinitionError('A bean definition needs a `type`, or both a `name` and a `create` function.');
  }
  const stated = Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
  if (!create && type) {
    const component = entryFromClass(type);
    return { ...component, ...stated, nameYields: component.nameYields && definition.name === undefined };
  }
  const source = (objectType ?? type)?.name ?? `the definition of '${name}'`;
  return createEntry({
    ...stated,
    ...{ name, source, type },
    nameYields: definition.name === undefined,
    undiscovered: !type && !definition.lazy && (definition.scope ?? 'singleton') === 'singleton',
    parameters: dependencies.map((each): InjectionPoint => ({
      kind: 'bean',
      place: source,
      ...(typeof each === 'object' ? each : { token: each }),
    })),
    fields: type && fieldPoints(type),
    create: (args) => hold((create as Method)(...args)),
  });
}
