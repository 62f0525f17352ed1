import { types } from 'node:util';
import { annotatedMembers, type DecoratorFactory } from '../annotations';
import type { Weaver } from '../aop/weaver';
import { PostConstruct, PreDestroy } from '../decorators/bean';
import { Autowired, Value } from '../decorators/injection';
import { bindProperties } from '../environment/bind-properties';
import type { Environment } from '../environment/environment';
import { resolveValue } from '../environment/value';
import { BeanDefinitionError } from '../errors';
import { callMethod, classOf, hasMethod, inSequence, isObject } from '../objects';
import { type BeanPostProcessor, byOrder, isFactoryBean } from './bean-definition';
import type { BeanEntry, Held, InjectionPoint } from './bean-entry';
import type { Disposables } from './request-scope';

type Step = () => unknown;

const PRIMITIVES = new Map<string, unknown>([
  ['number', Number],
  ['boolean', Boolean],
  ['bigint', BigInt],
]);

function markedMethods(bean: unknown, decorator: DecoratorFactory): (string | symbol)[] {
  const type = classOf(bean);
  return type ? annotatedMembers(type, decorator).map(({ member }) => member) : [];
}

function namedMethod(entry: BeanEntry, bean: unknown, option: 'initMethod' | 'destroyMethod'): string[] {
  const method = entry[option];
  if (method === undefined) return [];
  if (hasMethod(bean, method)) return [method];
  throw new BeanDefinitionError(`${entry.source} has the ${option} '${method}', but its bean has no such method.`);
}

/** A factory can return more than it was declared to, which must not be ignored. */
function checkAgainstDeclaration(entry: BeanEntry, bean: unknown): void {
  if (bean === undefined) throw new BeanDefinitionError(`${entry.source} returned nothing. Return the bean.`);
  const type = classOf(bean);
  if (!type || type === entry.type) return;
  const isInjected = (member: string | symbol): boolean => entry.fields.some(({ field }) => field === member);
  const unseenFields = annotatedMembers(type, Autowired, Value).some(({ member }) => !isInjected(member));
  const unseenFactory = isFactoryBean(bean) && !isFactoryBean(entry.type?.prototype) && !entry.undiscovered;
  if (unseenFields || unseenFactory) {
    throw new BeanDefinitionError(
      `${entry.source} returned a ${type.name}, which ${unseenFields ? 'has fields to inject' : 'is a FactoryBean'}. ` +
        `That must be known before it is called: write @Bean(${type.name}).`,
    );
  }
}

/** Takes a bean from its constructor to the point where others may have it. */
export class BeanLifecycle {
  readonly #environment: Environment;
  readonly #weaver: Weaver;
  readonly #postProcessors: { readonly processor: BeanPostProcessor; readonly order: number }[] = [];
  /**
   * The objects that are beans, each with the methods that will shut it down.
   * A `@Bean` method may return a bean that it was given, which must not start or stop twice.
   */
  readonly #started = new WeakMap<object, Set<string | symbol>>();

  constructor(environment: Environment, weaver: Weaver) {
    this.#environment = environment;
    this.#weaver = weaver;
  }

  addPostProcessor(processor: BeanPostProcessor, order: number): void {
    this.#postProcessors.push({ processor, order });
    this.#postProcessors.sort(byOrder);
  }

  /** `values` are those of the parameters, then of the fields. A prototype has no `owner`: nobody shuts it down. */
  create(entry: BeanEntry, values: unknown[], owner: Disposables | undefined): Held | Promise<Held> {
    const made = entry.create(values.slice(0, entry.parameters.length));
    const initialize = ({ bean }: Held): Held | Promise<Held> =>
      this.#initialize(entry, bean, values.slice(entry.parameters.length), owner);
    return 'then' in made ? made.then(initialize) : initialize(made);
  }

  #initialize(entry: BeanEntry, bean: unknown, fieldValues: unknown[], owner?: Disposables): Held | Promise<Held> {
    const held = { bean };
    const known = isObject(bean) ? this.#started.get(bean) : undefined;
    const registered = known ?? new Set<string | symbol>();
    if (isObject(bean)) this.#started.set(bean, registered);
    if (entry.role !== 'managed') return this.#adopt(entry, held);

    const shutDownWith = (methods: (string | symbol)[]): Held => {
      const added = [...new Set(methods)].filter((method) => !registered.has(method));
      for (const method of added.reverse()) {
        if (owner) registered.add(method);
        owner?.add(entry.name, () => callMethod(bean, method));
      }
      return held;
    };
    const destroyMethod = namedMethod(entry, bean, 'destroyMethod');
    if (known) {
      shutDownWith(destroyMethod);
      return inSequence(this.#postProcess('postProcessAlias', entry, held))?.then(() => held) ?? held;
    }

    const closers = hasMethod(bean, Symbol.asyncDispose) ? [Symbol.asyncDispose, ...destroyMethod] : destroyMethod;
    const succeed = (): Held => shutDownWith([...markedMethods(bean, PreDestroy).reverse(), ...closers]);
    // What its factory opened is closed all the same, but @PreDestroy may count on a finished @PostConstruct.
    const fail = (error: unknown): never => {
      shutDownWith(closers);
      if (isObject(bean)) this.#started.delete(bean);
      throw error;
    };
    try {
      this.#populate(entry, bean, fieldValues);
      return inSequence(this.#initializers(entry, held))?.then(succeed, fail) ?? succeed();
    } catch (error) {
      return fail(error);
    }
  }

  /** For a bean that something else has made and will shut down. */
  #adopt(entry: BeanEntry, held: { bean: unknown }): Held | Promise<Held> {
    if (entry.role !== 'given') this.#weaver.weave(entry, held.bean);
    if (entry.role !== 'product') return held;
    return inSequence(this.#postProcess('postProcessAfterInitialization', entry, held))?.then(() => held) ?? held;
  }

  #populate(entry: BeanEntry, bean: unknown, fieldValues: unknown[]): void {
    checkAgainstDeclaration(entry, bean);
    if (!isObject(bean)) return;
    for (const [index, point] of entry.fields.entries()) {
      // An optional bean that is missing leaves the field's own initial value.
      if (point.field === undefined || fieldValues[index] === undefined) continue;
      Object.assign(bean, { [point.field]: this.#typedByInitialValue(point, bean) ?? fieldValues[index] });
    }
    if (entry.propertiesPrefix !== undefined) bindProperties(this.#environment, entry.propertiesPrefix, bean);
    // Before the initialisers, whose calls through `this` are advised like any other.
    this.#weaver.weave(entry, bean);
  }

  /** In `@Value('${port}') port = 80` no compiler records a type, and the text would take a number's place. */
  #typedByInitialValue(point: InjectionPoint, bean: object): unknown {
    if (point.kind !== 'value' || point.field === undefined || (point.designType ?? Object) !== Object) {
      return undefined;
    }
    // Only an own value is read: a getter may count on what has not been injected yet.
    const type = PRIMITIVES.get(typeof Object.getOwnPropertyDescriptor(bean, point.field)?.value);
    return type && resolveValue(this.#environment, point.expression, type, point.place);
  }

  #initializers(entry: BeanEntry, held: { bean: unknown }): Step[] {
    const { bean } = held;
    const methods = new Set([
      ...markedMethods(bean, PostConstruct),
      ...(hasMethod(bean, 'afterPropertiesSet') ? ['afterPropertiesSet'] : []),
      ...namedMethod(entry, bean, 'initMethod'),
    ]);
    return [
      ...this.#postProcess('postProcessBeforeInitialization', entry, held),
      ...[...methods].map((method) => () => callMethod(hasMethod(held.bean, method) ? held.bean : bean, method)),
      ...this.#postProcess('postProcessAfterInitialization', entry, held),
    ];
  }

  #postProcess(phase: keyof BeanPostProcessor, entry: BeanEntry, held: { bean: unknown }): Step[] {
    const replace = (bean: unknown): void => {
      if (bean == null || bean === held.bean) return;
      held.bean = bean;
      this.#weaver.weave(entry, bean);
    };
    return this.#postProcessors.map(({ processor }) => () => {
      const result = processor[phase]?.(held.bean, entry.name);
      return types.isPromise(result) ? result.then(replace) : replace(result);
    });
  }
}
