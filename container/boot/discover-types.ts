import type { ContextParts } from '../application-context';
import { describeToken, type FactoryBean, isFactoryBean } from '../beans/bean-definition';
import type { BeanEntry } from '../beans/bean-entry';
import { tokensOf } from '../beans/bean-registry';
import { selectBeans } from '../beans/select-beans';
import { BeanDefinitionError } from '../errors';
import { classOf } from '../objects';
import type { ConditionEvaluator } from './condition-evaluator';
import type { DefinitionReader } from './definition-reader';

/** What was decided while the types of some beans were unknown. */
export interface Decisions {
  readonly conditions: ConditionEvaluator;
  readonly reader: DefinitionReader;
}

function tooLate(entry: BeanEntry, type: string, what: string): BeanDefinitionError {
  const remedy = entry.factory
    ? `Let getObjectType() return ${type} without using the factory's fields`
    : `Write @Bean(${type})`;
  return new BeanDefinitionError(
    `${entry.source} turned out to give a ${type}, which ${what} needed to know before it was called. ${remedy}.`,
  );
}

/** A fallback that nothing uses yet can still back off; any other decision that the new type overturns is an error. */
function reviewConditions(
  { registry, factory }: ContextParts,
  { conditions, reader }: Decisions,
  entry: BeanEntry,
): void {
  const tokens = tokensOf(entry).filter((token) => typeof token === 'function');
  for (const { token, candidate, wanted } of conditions.absences) {
    if (typeof token !== 'function' || !tokens.includes(token)) continue;
    const fallback = reader.registered.get(candidate);
    if (fallback === entry) continue;
    if (wanted || !fallback || factory.wirings.get(fallback)) {
      throw tooLate(entry, token.name, `the condition on ${candidate.source}`);
    }
    registry.remove(fallback);
    conditions.record(candidate, { matches: false, reason: `${describeToken(token)} finds the bean ${entry.name}` });
  }
}

function reviewWirings({ registry, factory }: ContextParts, entry: BeanEntry): void {
  for (const token of tokensOf(entry)) {
    if (typeof token !== 'function') continue;
    for (const { asker, query, targets } of factory.wirings.queriesFor(token)) {
      if (asker === entry || targets.includes(entry)) continue;
      if (selectBeans(registry, query, [asker]).includes(entry)) throw tooLate(entry, token.name, query.place);
    }
  }
}

/** Learns the type of a bean from its instance, or that of a product from its factory, and returns the bean. */
export function discoverType(
  parts: ContextParts,
  decisions: Decisions,
  entry: BeanEntry,
  instance: unknown,
): BeanEntry {
  const { registry } = parts;
  let bean = entry;
  if (!entry.factory && isFactoryBean(instance)) bean = registry.split(entry, classOf(instance));
  if (bean.factory) {
    const factory = instance as FactoryBean<unknown>;
    if (factory.isSingleton?.() === false) bean.scope = 'prototype';
    registry.update(bean, { type: bean.type ?? factory.getObjectType() });
  } else {
    registry.update(bean, { type: classOf(instance) });
  }
  entry.undiscovered = false;
  bean.undiscovered = false;
  reviewConditions(parts, decisions, bean);
  reviewWirings(parts, bean);
  return bean;
}
