import { type Class, lineageOf } from '../../support';
import { BeanDefinitionError } from '../errors';
import { type BeanDefinition, type BeanDefinitionRegistry, type BeanToken, isFactoryBean } from './bean-definition';
import type { BeanEntry, InjectionExplainer } from './bean-entry';
import { entryFromDefinition } from './describe-beans';
import { splitFactory } from './factory-products';

/** Every token that finds a bean. */
export function tokensOf({ name, type, aliases }: BeanEntry): BeanToken[] {
  const tokens: BeanToken[] = type ? [name, ...lineageOf(type)] : [name];
  for (const alias of aliases) tokens.push(...(typeof alias === 'function' ? lineageOf(alias) : [alias]));
  return tokens;
}

/** The beans of one context, by each of their tokens. */
export class BeanRegistry implements BeanDefinitionRegistry {
  /** Reads sources, which is for the layers above the container. */
  explainInjection: InjectionExplainer | undefined;
  readonly #entries = new Set<BeanEntry>();
  readonly #byToken = new Map<BeanToken, Set<BeanEntry>>();
  readonly #byName = new Map<string, BeanEntry>();
  readonly #timesYielded = new Map<string, number>();
  readonly #shapes = new Map<Class, (type: Class) => boolean>();
  #frozen = false;
  /** Classes that were left out, with the reason, for the message about a missing bean. */
  readonly skipped: { readonly type: Class | undefined; readonly source: string; readonly reason: string }[] = [];

  /** Adds a bean; for a FactoryBean that makes two, of which the product is returned. */
  add(entry: BeanEntry, objectType?: Class): BeanEntry {
    const isFactory = entry.role === 'managed' && isFactoryBean(entry.type?.prototype);
    const product = isFactory ? splitFactory(entry, objectType) : undefined;
    if (product) this.#insert(product);
    this.#insert(entry);
    return product ?? entry;
  }

  remove(entry: BeanEntry): void {
    if (!this.#entries.delete(entry)) return;
    this.#unindex(entry);
    if (entry.factory) this.remove(entry.factory);
  }

  /** Changes what finds a bean. */
  update(entry: BeanEntry, changes: Partial<Pick<BeanEntry, 'type' | 'aliases'>>): void {
    this.#unindex(entry);
    this.#insert(Object.assign(entry, changes));
  }

  /** Lets `token` find the beans whose class only `implements` it, also those that are registered or discovered later. */
  recognize(token: Class, fits: (type: Class) => boolean): void {
    this.#shapes.set(token, fits);
    for (const entry of this.#entries) if (entry.type && fits(entry.type)) this.update(entry, {});
  }

  /** For a bean that turned out to be a FactoryBean. Returns the product. */
  split(factory: BeanEntry, type: Class | undefined): BeanEntry {
    this.#unindex(factory);
    factory.type = type;
    const product = splitFactory(factory);
    this.#insert(product);
    this.#insert(factory);
    return product;
  }

  /** From now on beans are wired to each other, and a change would reach only some of them. */
  freeze(): void {
    this.#frozen = true;
  }

  has(entry: BeanEntry): boolean {
    return this.#entries.has(entry);
  }

  all(): BeanEntry[] {
    return [...this.#entries];
  }

  find(token: BeanToken): BeanEntry[] {
    return [...(this.#byToken.get(token) ?? [])];
  }

  named(name: string): BeanEntry | undefined {
    return this.#byName.get(name);
  }

  registerBeanDefinition(definition: BeanDefinition): void {
    this.#checkOpen();
    this.add(entryFromDefinition(definition), definition.objectType);
  }

  removeBeanDefinition(token: BeanToken): void {
    this.#checkOpen();
    for (const entry of this.find(token)) this.remove(entry);
  }

  getBeanDefinitions(token?: BeanToken): BeanEntry[] {
    return token === undefined ? this.all() : this.find(token);
  }

  containsBean(token: BeanToken): boolean {
    return (this.#byToken.get(token)?.size ?? 0) > 0;
  }

  #checkOpen(): void {
    if (!this.#frozen) return;
    throw new BeanDefinitionError('Bean definitions can be changed only until postProcessBeanFactory() has finished.');
  }

  #insert(entry: BeanEntry): void {
    const holder = this.#byName.get(entry.name);
    if (holder && entry.nameYields) {
      this.#rename(entry);
    } else if (holder?.nameYields) {
      this.#unindex(holder);
      this.#rename(holder);
      this.#insert(holder);
    } else if (holder) {
      throw new BeanDefinitionError(
        `${holder.source} and ${entry.source} are both named '${entry.name}'. Give one of them another name.`,
      );
    }
    for (const [token, fits] of this.#shapes) {
      if (entry.type && fits(entry.type) && !entry.aliases.includes(token)) entry.aliases = [...entry.aliases, token];
    }
    this.#entries.add(entry);
    this.#byName.set(entry.name, entry);
    for (const token of tokensOf(entry)) this.#byToken.set(token, (this.#byToken.get(token) ?? new Set()).add(entry));
  }

  /** The old name stays an alias, so that asking for it is ambiguous and not an accident of order. */
  #rename(entry: BeanEntry): void {
    const count = (this.#timesYielded.get(entry.name) ?? 1) + 1;
    this.#timesYielded.set(entry.name, count);
    entry.aliases = [...entry.aliases, entry.name];
    entry.name = `${entry.name}#${count}`;
  }

  #unindex(entry: BeanEntry): void {
    this.#byName.delete(entry.name);
    for (const token of tokensOf(entry)) this.#byToken.get(token)?.delete(entry);
  }
}
