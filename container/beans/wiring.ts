import { lastSegment } from '../../support';
import { BeanCurrentlyInCreationError, BeanDefinitionError } from '../errors';
import { log } from '../log';
import { isClass } from '../objects';
import type { BeanToken } from './bean-definition';
import { type BeanEntry, describeChain, type InjectionPoint, type InjectionSite } from './bean-entry';
import { type BeanRegistry, tokensOf } from './bean-registry';
import { type BeanQuery, chainLine, selectBeans } from './select-beans';

/** An injection point, and the beans that were chosen for it. */
export interface Wire {
  readonly point: InjectionPoint;
  readonly targets: readonly BeanEntry[];
}

/** Which bean goes where in one bean. */
export interface Wiring {
  readonly entry: BeanEntry;
  /** Its parameters, then its fields, then what it merely depends on. */
  readonly wires: readonly Wire[];
  /** The beans that must exist before it. */
  readonly needs: readonly BeanEntry[];
}

/** Whether a bean gets a stand-in for the target, and so can be made before it. */
export function isIndirect(entry: BeanEntry, point: InjectionPoint, target: BeanEntry): boolean {
  return (point.kind === 'bean' && point.lazy === true) || (target.scope === 'request' && entry.scope !== 'request');
}

/** A parameter with a default is optional, so nothing else would tell that its import has kept a bean from it. */
function warnOfMissedBean(registry: BeanRegistry, place: string, site: InjectionSite): void {
  const found = registry.explainInjection?.(site);
  if (!found) return;
  const name = lastSegment(found.name);
  const isBean = registry.all().some((entry) => tokensOf(entry).some((token) => isClass(token) && token.name === name));
  if (isBean) log.log('warn', `${place} keeps its default, though there is a bean for it. It ${found.problem}`);
}

function targetsOf(registry: BeanRegistry, point: InjectionPoint, chain: readonly BeanEntry[]): BeanEntry[] {
  if (point.kind === 'invalid') {
    const problem = (point.site && registry.explainInjection?.(point.site)?.problem) ?? point.problem;
    throw new BeanDefinitionError(`${point.place} ${problem}${chainLine(chain)}`);
  }
  if (point.kind === 'bean') return selectBeans(registry, point, chain);
  if (point.kind === 'default' && point.site) warnOfMissedBean(registry, point.place, point.site);
  return point.kind === 'entry' ? [point.entry] : [];
}

function wire(registry: BeanRegistry, entry: BeanEntry, chain: readonly BeanEntry[]): Wiring {
  const dependsOn = entry.dependsOn.map((token): InjectionPoint => {
    const place = `@DependsOn of ${entry.source}`;
    return token === undefined
      ? { kind: 'invalid', place, problem: 'was given undefined, most likely by a circular import. Give the name.' }
      : { kind: 'bean', token, place };
  });
  const points = [...entry.parameters, ...entry.fields, ...dependsOn];
  const wires = points.map((point) => ({ point, targets: targetsOf(registry, point, chain) }));
  const needs: BeanEntry[] = [];
  for (const { point, targets } of wires) {
    for (const target of targets) if (!isIndirect(entry, point, target)) needs.push(target);
  }
  return { entry, wires, needs };
}

export function cycleError(cycle: readonly BeanEntry[]): BeanCurrentlyInCreationError {
  return new BeanCurrentlyInCreationError(
    `These beans need each other in a circle: ${describeChain(cycle)}. ` +
      'Move what they share into a bean of its own, or put @Lazy() on one of the parameters or fields.',
  );
}

/**
 * The wirings of `roots` and of all that they need, each after its needs. It changes nothing.
 * Inversify plans by recursion and finds a cycle by overflowing the stack; in this order it never goes deep.
 */
export function wireInOrder(
  registry: BeanRegistry,
  roots: readonly BeanEntry[],
  settled: Pick<ReadonlyMap<BeanEntry, Wiring>, 'get'>,
  isMade: (entry: BeanEntry) => boolean,
): Wiring[] {
  const ordered: Wiring[] = [];
  const states = new Map<BeanEntry, 'open' | 'done'>();
  const chain: BeanEntry[] = [];
  const frames: { readonly wiring: Wiring; next: number }[] = [];

  const enter = (entry: BeanEntry): void => {
    if (states.get(entry) === 'open') throw cycleError([...chain.slice(chain.indexOf(entry)), entry]);
    if (states.has(entry) || isMade(entry)) return;
    states.set(entry, 'open');
    chain.push(entry);
    frames.push({ wiring: settled.get(entry) ?? wire(registry, entry, chain), next: 0 });
  };

  for (const root of roots) {
    enter(root);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const need = frame.wiring.needs[frame.next++];
      if (need) {
        enter(need);
      } else {
        states.set(frame.wiring.entry, 'done');
        ordered.push(frame.wiring);
        chain.pop();
        frames.pop();
      }
    }
  }
  return ordered;
}

/** An injection point that asks for a token, and what it was given. */
interface SettledQuery {
  readonly asker: BeanEntry;
  readonly query: BeanQuery;
  readonly targets: readonly BeanEntry[];
}

/** The wirings that are settled, and can no longer change. */
export class WiringTable {
  readonly #byEntry = new Map<BeanEntry, Wiring>();
  readonly #byToken = new Map<BeanToken, SettledQuery[]>();

  get(entry: BeanEntry): Wiring | undefined {
    return this.#byEntry.get(entry);
  }

  queriesFor(token: BeanToken): readonly SettledQuery[] {
    return this.#byToken.get(token) ?? [];
  }

  add(wiring: Wiring): void {
    this.#byEntry.set(wiring.entry, wiring);
    for (const { point, targets } of wiring.wires) {
      if (point.kind !== 'bean') continue;
      const queries = this.#byToken.get(point.token) ?? [];
      queries.push({ asker: wiring.entry, query: point, targets });
      this.#byToken.set(point.token, queries);
    }
  }
}
