import { types } from 'node:util';
import { annotatedMembers, type DecoratorFactory } from '../annotations';
import type { Weaver } from '../aop/weaver';
import { PostConstruct, PreDestroy } from '../decorators/bean';
import { Autowired, Value } from '../decorators/injection';
import { bindProperties } from '../environment/bind-properties';
import type { Environment } from '../environment/environment';
import { BeanDefinitionError } from '../errors';
import { callMethod, classOf, hasMethod, inSequence, isObject } from '../objects';
import { byOrder } from './bean-definition';
import type { BeanEntry, Held } from './bean-entry';
import type { Disposables } from './disposables';
import { type BeanPostProcessor, isFactoryBean } from './extension-points';

type Step = () => unknown;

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
  /** A `@Bean` method may return a bean that it was given, which must not start or stop twice. */
  readonly #started = new WeakSet<object>();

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
    if (entry.role === 'given') return made;
    const initialize = ({ bean }: Held): Held | Promise<Held> =>
      this.#initialize(entry, bean, values.slice(entry.parameters.length), owner);
    return 'then' in made ? made.then(initialize) : initialize(made);
  }

  #initialize(entry: BeanEntry, bean: unknown, fieldValues: unknown[], owner?: Disposables): Held | Promise<Held> {
    const held = { bean };
    if (entry.role !== 'managed') {
      const steps = entry.role === 'product' ? this.#postProcess('postProcessAfterInitialization', entry, held) : [];
      this.#weaver.weave(entry, bean);
      return inSequence(steps)?.then(() => held) ?? held;
    }
    if (isObject(bean) && this.#started.has(bean)) return held;
    if (isObject(bean)) this.#started.add(bean);

    const closers: (string | symbol)[] = hasMethod(bean, Symbol.asyncDispose) ? [Symbol.asyncDispose] : [];
    closers.push(...namedMethod(entry, bean, 'destroyMethod'));
    const disposeWith = (methods: (string | symbol)[]): void => {
      for (const method of [...new Set(methods)].reverse()) owner?.add(entry.name, () => callMethod(bean, method));
    };
    const succeed = (): Held => {
      disposeWith([...markedMethods(bean, PreDestroy).reverse(), ...closers]);
      return held;
    };
    // What its factory opened is closed all the same, but @PreDestroy may count on a finished @PostConstruct.
    const fail = (error: unknown): never => {
      disposeWith(closers);
      throw error;
    };
    try {
      this.#populate(entry, bean, fieldValues);
      return inSequence(this.#initializers(entry, held))?.then(succeed, fail) ?? succeed();
    } catch (error) {
      return fail(error);
    }
  }

  #populate(entry: BeanEntry, bean: unknown, fieldValues: unknown[]): void {
    checkAgainstDeclaration(entry, bean);
    if (!isObject(bean)) return;
    for (const [index, { field }] of entry.fields.entries()) {
      // An optional bean that is missing leaves the field's own initial value.
      if (field !== undefined && fieldValues[index] !== undefined) Object.assign(bean, { [field]: fieldValues[index] });
    }
    if (entry.propertiesPrefix !== undefined) bindProperties(this.#environment, entry.propertiesPrefix, bean);
    // Before the initialisers, whose calls through `this` are advised like any other.
    this.#weaver.weave(entry, bean);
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
