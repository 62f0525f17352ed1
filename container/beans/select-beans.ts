import { didYouMean, lineageOf } from '../../support';
import { isComponent } from '../decorators/component';
import { NoSuchBeanDefinitionError, NoUniqueBeanDefinitionError } from '../errors';
import {
  type BeanDefinitionRegistry,
  type BeanDependency,
  type BeanToken,
  byOrder,
  describeToken,
  type RegisteredBean,
} from './bean-definition';
import { type BeanEntry, describeChain } from './bean-entry';
import type { BeanRegistry } from './bean-registry';

/** A dependency, and where it is declared. */
export interface BeanQuery extends BeanDependency {
  readonly place: string;
  readonly field?: string | symbol;
}

/** The beans for a dependency: all that fit, or at most one. `chain` ends with the bean that asks, if one does. */
export function selectBeans(registry: BeanRegistry, query: BeanQuery, chain: readonly BeanEntry[] = []): BeanEntry[] {
  const { token, qualifier } = query;
  const fitting = registry.find(token).filter((entry) => qualifier === undefined || answersTo(entry, qualifier));
  // A bean that asks for its own type wraps another one of that type.
  const asker = chain.at(-1);
  const others = fitting.filter((entry) => entry !== asker && !(asker && entry.factory === asker));
  if (query.all) return others.sort(byOrder);
  if (others.length > 1) return [chooseOne(others, query, chain)];
  if (others.length === 1 || query.required === false) return others;
  if (fitting.length > 0) return fitting.slice(0, 1);
  const wanted = describeToken(token) + (qualifier === undefined ? '' : ` named '${qualifier}'`);
  throw new NoSuchBeanDefinitionError(
    `${query.place} needs ${wanted}, but there is no such bean.${remedy(registry, query)}${chainLine(chain)}`,
  );
}

/** The only bean that a token finds, or the only `@Primary` one of several. */
export function singleCandidate(registry: BeanDefinitionRegistry, token: BeanToken): RegisteredBean | undefined {
  const all = registry.getBeanDefinitions(token);
  const candidates = all.length > 1 ? all.filter(({ primary }) => primary) : all;
  return candidates.length === 1 ? candidates[0] : undefined;
}

export function chainLine(chain: readonly BeanEntry[]): string {
  return chain.length > 1 ? `\n  Chain of beans: ${describeChain(chain)}` : '';
}

function answersTo(entry: BeanEntry, name: unknown): boolean {
  return entry.name === name || entry.aliases.some((alias) => alias === name);
}

/** A mapper that other mappers extend is still the bean of its own class. A hand-written subclass is a real rival. */
function exactProducts(entries: readonly BeanEntry[], token: BeanToken): BeanEntry[] {
  if (entries.some(({ role }) => role !== 'product' && role !== 'given')) return [];
  return entries.filter(({ type, role }) => type === token && role === 'product');
}

/** The one of several fitting beans that wins, if any does. */
export function preferredAmong(entries: readonly BeanEntry[], query: Omit<BeanQuery, 'place'>): BeanEntry | undefined {
  const primaries = entries.filter((entry) => entry.primary);
  const name = query.qualifier ?? query.token;
  const preferences = [
    entries.filter((entry) => entry.name === name && !entry.nameYields),
    primaries,
    exactProducts(primaries.length > 0 ? primaries : entries, query.token),
    primaries.length === 0 ? entries.filter((entry) => answersTo(entry, query.field)) : [],
  ];
  return preferences.find((preferred) => preferred.length === 1)?.[0];
}

function chooseOne(entries: BeanEntry[], query: BeanQuery, chain: readonly BeanEntry[]): BeanEntry {
  const chosen = preferredAmong(entries, query);
  if (chosen) return chosen;
  const primaries = entries.filter((entry) => entry.primary);
  const [rivals, problem, advice] =
    primaries.length > 1
      ? [primaries, 'are @Primary', 'Leave @Primary on one of them']
      : [entries, 'fit', 'Mark one @Primary'];
  throw new NoUniqueBeanDefinitionError(
    `${query.place} needs one ${describeToken(query.token)}, but ${rivals.length} beans ${problem}: ` +
      `${rivals.map(({ name, source }) => `${name} (${source})`).join(', ')}. ` +
      `${advice}, or choose with @Qualifier('${rivals[0]?.name}').${chainLine(chain)}`,
  );
}

function remedy(registry: BeanRegistry, { token, qualifier }: BeanQuery): string {
  const ofToken = registry.find(token).map((entry) => entry.name);
  if (qualifier !== undefined && ofToken.length > 0) {
    return ` There are only: ${ofToken.join(', ')}.${didYouMean(qualifier, ofToken)}`;
  }
  const entries = registry.all();
  if (typeof token !== 'function') {
    const names = entries.map((entry) => entry.name);
    return (
      (typeof token === 'string' && didYouMean(token, names)) || ' Give that name to a component or a @Bean method.'
    );
  }
  const skipped = registry.skipped.filter(({ type }) => type && lineageOf(type).includes(token));
  if (skipped.length > 0) return skipped.map(({ source, reason }) => ` ${source} was left out: ${reason}.`).join('');
  if (entries.some((entry) => entry.type?.name === token.name)) {
    return (
      ` Another class named ${token.name} is a bean. If its file was loaded twice, as happens under Vitest,` +
      ' pass { load: (file) => import(file) } to runApplication.'
    );
  }
  if (isComponent(token)) {
    return ` The scan did not reach it: move it under a scanned folder, or @Import(${token.name}).`;
  }
  const untyped = entries.filter((entry) => !entry.type && entry.role === 'managed').map((entry) => entry.source);
  const typeHint = ` If it comes from ${untyped.slice(0, 5).join(' or ')}, say so with @Bean(${token.name}).`;
  return ` Mark it or a subclass @Component(), or return one from a @Bean method.${untyped.length > 0 ? typeHint : ''}`;
}
