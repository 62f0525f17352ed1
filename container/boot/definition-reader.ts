import type { Class } from '../../support';
import { annotatedMembers, type MemberAnnotation, ownValues } from '../annotations';
import type { ContextParts } from '../application-context';
import type { BeanEntry, Held } from '../beans/bean-entry';
import { entryFromBeanMethod, entryFromClass, typeOfBeanMethod } from '../beans/describe-beans';
import { Import, type InversifyModule, isAutoConfiguration } from '../decorators/application';
import { Bean, type BeanOptions } from '../decorators/bean';
import { isComponent } from '../decorators/component';
import { BeanDefinitionError } from '../errors';
import { beanConditionsOf, type Candidate, type ConditionEvaluator } from './condition-evaluator';
import { routeBeanMethods } from './inter-bean-calls';
import { type InversifyBridge, isInjectable } from './inversify-bridge';
import { registrar, type RegistrarContext, type RegistrarDeclaration } from './registrar';

/** What every registrar is given. */
type ReaderContext = Pick<RegistrarContext, 'modules' | 'applicationFolder'> & {
  readonly scannedClasses: Class[];
  /** Classes that are someone else's to register, such as mappers. */
  readonly isClaimed: (type: Class) => boolean;
};

interface Deferred {
  readonly candidate: Candidate;
  readonly register: () => void | Promise<void>;
}

/** Turns classes into bean definitions: each class, its imports, its `@Bean` methods and what its registrars add. */
export class DefinitionReader {
  /** The bean of each conditional `@Bean` method or plain component, which can be taken back by removing it. */
  readonly registered = new Map<Candidate, BeanEntry>();
  readonly #parts: ContextParts;
  readonly #conditions: ConditionEvaluator;
  readonly #inversify: InversifyBridge;
  readonly #context: ReaderContext;
  readonly #seen = new Set<unknown>();
  /** Conditions on other beans wait until the rest is registered, so that the order of files does not matter. */
  #deferred: Deferred[] = [];
  #defers = true;
  /** Those met so far, until their turn comes. */
  #autoConfigurations: Class[] | undefined = [];

  constructor(parts: ContextParts, conditions: ConditionEvaluator, inversify: InversifyBridge, context: ReaderContext) {
    this.#parts = parts;
    this.#conditions = conditions;
    this.#inversify = inversify;
    this.#context = context;
  }

  /**
   * Reads the application's classes, then the auto-configurations, whose conditions are decided where they stand.
   * `choose` is given those among the classes and their imports, and returns all that apply, in order.
   */
  async read(classes: readonly Class[], choose: (found: readonly Class[]) => readonly Class[]): Promise<void> {
    for (const type of classes) await this.#readImport(type);
    await this.#registerDeferred();
    const autoConfigurations = choose(this.#autoConfigurations ?? []);
    this.#autoConfigurations = undefined;
    this.#defers = false;
    for (const type of autoConfigurations) this.#seen.add(type);
    for (const type of autoConfigurations) await this.#readClass(type);
    // A bean of the application's may be conditional on one that an auto-configuration has now added.
    this.#defers = true;
    await this.#registerDeferred();
    for (const { candidate } of this.#deferred) this.#conditions.decide(candidate);
  }

  async #registerDeferred(): Promise<void> {
    for (;;) {
      const ready = this.#deferred.filter(({ candidate }) => this.#conditions.wouldMatch(candidate));
      // A fallback for a missing bean goes last, since one of the others may be that bean.
      const next =
        ready.find(({ candidate }) => beanConditionsOf(candidate).every(({ present }) => present)) ?? ready[0];
      if (!next) return;
      this.#deferred = this.#deferred.filter((each) => each !== next);
      this.#conditions.decide(next.candidate);
      await next.register();
    }
  }

  #whenMatching(candidate: Candidate, register: Deferred['register']): void | Promise<void> {
    if (this.#defers && beanConditionsOf(candidate).length > 0 && this.#conditions.fitsEnvironment(candidate)) {
      this.#deferred.push({ candidate, register });
    } else if (this.#conditions.decide(candidate)) {
      return register();
    }
  }

  #readImport(imported: Class | InversifyModule): void | Promise<void> {
    if (this.#seen.has(imported)) return;
    this.#seen.add(imported);
    if (typeof imported !== 'function') return this.#inversify.load(imported);
    if (!isComponent(imported) && isInjectable(imported)) return this.#inversify.loadClass(imported);
    if (this.#context.isClaimed(imported)) this.#context.scannedClasses.push(imported);
    else if (this.#autoConfigurations && isAutoConfiguration(imported)) this.#autoConfigurations.push(imported);
    else return this.#readClass(imported);
  }

  #readClass(type: Class): void | Promise<void> {
    const candidate = { owner: type, source: type.name, type };
    return this.#whenMatching(candidate, () => this.#registerClass(candidate));
  }

  async #registerClass(candidate: Candidate): Promise<void> {
    const type = candidate.owner;
    const imports = ownValues<(Class | InversifyModule)[]>(Import, type).reverse().flat();
    const methods = annotatedMembers<BeanOptions>(type, Bean);
    const registrars = ownValues<RegistrarDeclaration>(registrar, type).reverse();
    const beans = new Map<MemberAnnotation<unknown>, BeanEntry>();
    const plain = entryFromClass(type);
    const create = (args: unknown[]): Held => routeBeanMethods(plain.create(args) as Held, beans, this.#parts);
    const entry = methods.length > 0 ? { ...plain, create } : plain;
    const bean = this.#parts.registry.add(entry);
    if (imports.length + methods.length + registrars.length === 0) this.registered.set(candidate, bean);

    for (const imported of imports) {
      if (typeof imported !== 'function' && typeof imported?.load !== 'function') {
        throw new BeanDefinitionError(
          `@Import on ${type.name} was given ${typeof imported}, not a class or an inversify module. ` +
            'If a circular import left it undefined, import it from a class that is outside the circle.',
        );
      }
      await this.#readImport(imported);
    }
    for (const method of methods) await this.#readBeanMethod(entry, method, beans);
    for (const each of registrars) await this.#runRegistrar(type, each);
  }

  #readBeanMethod(
    configuration: BeanEntry,
    method: MemberAnnotation<BeanOptions>,
    beans: Map<MemberAnnotation<unknown>, BeanEntry>,
  ): void | Promise<void> {
    const { owner, member } = method;
    const candidate = {
      owner,
      member,
      source: `${configuration.source}.${String(member)}()`,
      type: typeOfBeanMethod(method),
    };
    return this.#whenMatching(candidate, () => {
      // A fallback must not clash with a bean of the application's that only happens to have its name.
      const isFallback = beanConditionsOf(candidate).some(({ present }) => !present);
      const entry = entryFromBeanMethod(configuration, method, isFallback);
      beans.set(method, entry);
      this.registered.set(candidate, this.#parts.registry.add(entry));
    });
  }

  #runRegistrar(type: Class, { register, file = '' }: RegistrarDeclaration): void | Promise<void> {
    const { registry, environment } = this.#parts;
    const { modules, applicationFolder, scannedClasses } = this.#context;
    const folder = file ? modules.folderOf(type, file) : applicationFolder;
    return register({ registry, environment, modules, type, file, folder, applicationFolder, scannedClasses });
  }
}
