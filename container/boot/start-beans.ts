import { advisorsOf } from '../aop/aspect-advisors';
import { Advisor } from '../aop/join-point';
import { isAspect } from '../aop/pointcut';
import type { ContextParts } from '../application-context';
import { byOrder, isBeanFactoryPostProcessor, isBeanPostProcessor } from '../beans/bean-definition';
import type { BeanEntry, Held } from '../beans/bean-entry';
import type { Wiring } from '../beans/wiring';
import { BeanDefinitionError, NoSuchBeanDefinitionError } from '../errors';
import { classOf } from '../objects';
import { type Decisions, discoverType } from './discover-types';
import type { InversifyBridge } from './inversify-bridge';

async function startOne({ factory }: ContextParts, entry: BeanEntry): Promise<Held> {
  await factory.start([entry]);
  return factory.obtain(entry);
}

/** One of them may register another. */
export async function runFactoryPostProcessors(parts: ContextParts): Promise<void> {
  const done = new Set<BeanEntry>();
  const isDue = (entry: BeanEntry): boolean =>
    entry.role !== 'given' && !done.has(entry) && isBeanFactoryPostProcessor(entry.type?.prototype);
  for (;;) {
    const [next] = parts.registry.all().filter(isDue).sort(byOrder);
    if (!next) return;
    done.add(next);
    const { bean: processor } = await startOne(parts, next);
    if (isBeanFactoryPostProcessor(processor)) await processor.postProcessBeanFactory(parts.registry);
  }
}

/** The beans that come before all others, in this order; -1 for the others. */
function earlyRank({ type, role, undiscovered }: BeanEntry): number {
  if (role === 'given') return -1;
  const prototype: unknown = type?.prototype;
  return [prototype instanceof Advisor, isBeanPostProcessor(prototype), isAspect(type), undiscovered].indexOf(true);
}

/** Whether a bean can be made without a type that is still unknown; if `surely`, without even the chance of one. */
function canStart({ factory }: ContextParts, entry: BeanEntry, surely: boolean): boolean {
  let plan: Wiring[];
  try {
    plan = factory.plan([entry]);
  } catch (error) {
    if (error instanceof NoSuchBeanDefinitionError) return false;
    throw error;
  }
  const isOpenEnded = ({ wires }: Wiring): boolean =>
    wires.some(({ point }) => point.kind === 'bean' && (point.all === true || point.required === false));
  return plan.every((step) => (step.entry === entry || !step.entry.undiscovered) && !(surely && isOpenEnded(step)));
}

async function startEarly(parts: ContextParts, decisions: Decisions, entry: BeanEntry): Promise<void> {
  const wasKnown = !entry.undiscovered;
  const { bean: instance } = await startOne(parts, wasKnown ? entry : (entry.factory ?? entry));
  if (!wasKnown && discoverType(parts, decisions, entry, instance).factory) return;
  if (!wasKnown && isBeanFactoryPostProcessor(instance)) {
    throw new BeanDefinitionError(
      `${entry.source} returned a BeanFactoryPostProcessor too late for it to run. Make it a class, and write @Bean(TheClass).`,
    );
  }
  const type = classOf(instance);
  if (instance instanceof Advisor) parts.weaver.add([instance], entry.order);
  if (isAspect(type)) parts.weaver.add(advisorsOf(instance as object, type), entry.order);
  if (isBeanPostProcessor(instance)) parts.lifecycle.addPostProcessor(instance, entry.order);
}

/** Starts advice and post-processors, and the beans whose types must be learnt, each as soon as it can be wired. */
async function startEarlyBeans(parts: ContextParts, decisions: Decisions, inversify: InversifyBridge): Promise<void> {
  const early = parts.registry.all().filter((entry) => earlyRank(entry) >= 0);
  const waiting = new Set(early.sort((a, b) => earlyRank(a) - earlyRank(b) || byOrder(a, b)));
  const start = async (entry: BeanEntry): Promise<void> => {
    waiting.delete(entry);
    if (!parts.registry.has(entry)) return;
    await startEarly(parts, decisions, entry);
    inversify.lend([entry]);
  };
  while (waiting.size > 0) {
    const waitingBefore = waiting.size;
    for (const entry of waiting) if (canStart(parts, entry, true)) await start(entry);
    if (waiting.size < waitingBefore) continue;
    // Where none can start, starting the first one reports what it lacks.
    const [first] = waiting;
    const next = [...waiting].find((entry) => canStart(parts, entry, false)) ?? first;
    if (next) await start(next);
  }
  parts.weaver.seal();
}

/** Checks the wiring of every bean, and makes the singletons that are not lazy. */
export async function startBeans(parts: ContextParts, decisions: Decisions, inversify: InversifyBridge): Promise<void> {
  const { registry, factory, events } = parts;
  registry.freeze();
  inversify.lend(registry.all());
  await startEarlyBeans(parts, decisions, inversify);
  const entries = registry.all();
  inversify.lend(entries);
  factory.settle(entries);
  events.listenWith(entries);
  await factory.start(entries.filter(({ scope, lazy }) => scope === 'singleton' && !lazy));
}
