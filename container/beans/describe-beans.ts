import type { Class } from '../../support';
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

type Recipe = Parameters<typeof createEntry>[0];

/** Completes an entry with what the decorators on a class, or on one of its `@Bean` methods, say about the bean. */
function decorated(entry: Recipe, owner: Class, tokens: readonly BeanToken[], member?: string | symbol): BeanEntry {
  const name = tokens.find((token) => typeof token === 'string');
  return createEntry(
    Object.assign(entry, {
      name: name ?? entry.name,
      aliases: [...tokens.filter((token) => token !== name), ...ownValues<string>(Qualifier, owner, member)],
      scope: ownValues<BeanScope>(Scope, owner, member)[0],
      primary: ownValues(Primary, owner, member).length > 0,
      lazy: entry.lazy === true || ownValues(Lazy, owner, member).length > 0,
      order: ownValues<number>(Order, owner, member)[0],
      dependsOn: ownValues<BeanToken[]>(DependsOn, owner, member).flat(),
      propertiesPrefix: ownValues<string>(ConfigurationProperties, owner, member)[0],
    }),
  );
}

/** A bean of no known class is made early to learn it, unless it is not to be made at start-up at all. */
function markIfUndiscovered(entry: BeanEntry): BeanEntry {
  entry.undiscovered = !entry.type && !entry.lazy && entry.scope === 'singleton';
  return entry;
}

export function entryFromClass(type: Class): BeanEntry {
  const tokens = componentTokensOf(type);
  const recipe: Recipe = {
    name: defaultName(type),
    nameYields: !tokens.some((token) => typeof token === 'string'),
    source: type.name,
    type,
    parameters: constructorPoints(type),
    fields: fieldPoints(type),
    create: (args) => ({ bean: new (type as unknown as new (...args: unknown[]) => unknown)(...args) }),
  };
  return decorated(recipe, type, tokens);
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
  const parameters = parameterPoints(owner, holder, method.length, member);
  const recipe: Recipe = {
    name: String(member),
    nameYields,
    source,
    type,
    lazy: configuration.lazy,
    parameters: isStatic ? parameters : [{ kind: 'entry', entry: configuration, place: source }, ...parameters],
    fields: type && fieldPoints(type),
    create: (args) => hold(isStatic ? method.apply(holder, args) : method.apply(args[0], args.slice(1))),
    initMethod: options.initMethod,
    destroyMethod: options.destroyMethod,
  };
  return markIfUndiscovered(decorated(recipe, owner, [options.name ?? []].flat(), member));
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
  const entry = createEntry({
    ...stated,
    name,
    nameYields: definition.name === undefined,
    source,
    type,
    parameters: dependencies.map((each): InjectionPoint => ({
      kind: 'bean',
      place: source,
      ...(typeof each === 'object' ? each : { token: each }),
    })),
    fields: type && fieldPoints(type),
    create: (args) => hold((create as Method)(...args)),
  });
  return markIfUndiscovered(entry);
}
