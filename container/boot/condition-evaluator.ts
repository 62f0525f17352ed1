import { dirname } from 'node:path';
import type { Class } from '../../support';
import { ownValues } from '../annotations';
import { type BeanToken, describeToken } from '../beans/bean-definition';
import type { BeanRegistry } from '../beans/bean-registry';
import { singleCandidate } from '../beans/select-beans';
import { fileOf } from '../decorators/component';
import { type BeanCondition, type Condition, conditional, type ConditionOutcome } from '../decorators/conditions';
import { dereference } from '../decorators/injection';
import type { Environment } from '../environment/environment';
import { BeanDefinitionError } from '../errors';

/** A class or a `@Bean` method, which may carry conditions. */
export interface Candidate {
  readonly owner: Class;
  readonly member?: string | symbol;
  readonly source: string;
  /** The class of its bean, where that is known. */
  readonly type: Class | undefined;
}

/** A token for which a condition found no bean. A bean whose type shows only later can prove that wrong. */
interface Absence {
  readonly token: BeanToken;
  readonly candidate: Candidate;
  readonly wanted: boolean;
}

function conditionsOf({ owner, member }: Candidate): (Condition | BeanCondition)[] {
  // Decorators are applied from the bottom up, and read from the top down.
  return ownValues<Condition | BeanCondition>(conditional, owner, member).reverse();
}

export function beanConditionsOf(candidate: Candidate): BeanCondition[] {
  return conditionsOf(candidate).filter((condition) => typeof condition === 'object');
}

/** Decides conditions, and remembers why. */
export class ConditionEvaluator {
  readonly absences: Absence[] = [];
  readonly #registry: BeanRegistry;
  readonly #environment: Environment;
  readonly #applicationFolder: string;
  readonly #verdicts = new Map<Candidate, ConditionOutcome>();

  constructor(registry: BeanRegistry, environment: Environment, applicationFolder: string) {
    this.#registry = registry;
    this.#environment = environment;
    this.#applicationFolder = applicationFolder;
  }

  /** Whether the conditions hold that do not depend on other beans. */
  fitsEnvironment(candidate: Candidate): boolean {
    return this.#environmentOutcomes(candidate).every(({ matches }) => matches);
  }

  /** Whether all conditions hold now. Nothing is recorded. */
  wouldMatch(candidate: Candidate): boolean {
    return this.#outcomes(candidate, []).every(({ matches }) => matches);
  }

  /** Decides for good. */
  decide(candidate: Candidate): boolean {
    const outcomes = this.#outcomes(candidate, this.absences);
    if (outcomes.length === 0) return true;
    const failure = outcomes.find(({ matches }) => !matches);
    this.record(candidate, failure ?? { matches: true, reason: outcomes.map(({ reason }) => reason).join('; ') });
    return failure === undefined;
  }

  record(candidate: Candidate, outcome: ConditionOutcome): void {
    this.#verdicts.set(candidate, outcome);
    if (!outcome.matches) this.#registry.skipped.push({ ...candidate, reason: outcome.reason });
  }

  /** What `--debug` prints. */
  report(): string {
    const section = (title: string, matched: boolean): string[] => {
      const verdicts = [...this.#verdicts].filter(([, { matches }]) => matches === matched);
      const lines = verdicts.map(([{ source }, { reason }]) => `  ${source}: ${reason}`);
      return [title, ...(lines.length > 0 ? lines : ['  (none)'])];
    };
    return ['Conditions report', ...section('Matched:', true), ...section('Did not match:', false)].join('\n');
  }

  #environmentOutcomes(candidate: Candidate): ConditionOutcome[] {
    const conditions = conditionsOf(candidate).filter((condition) => typeof condition === 'function');
    if (conditions.length === 0) return [];
    const file = fileOf(candidate.owner);
    const folders = [this.#applicationFolder, ...(file === undefined ? [] : [dirname(file)])];
    return conditions.map((condition) => condition(this.#environment, folders));
  }

  #outcomes(candidate: Candidate, absences: Absence[]): ConditionOutcome[] {
    const outcomes = this.#environmentOutcomes(candidate);
    if (outcomes.some(({ matches }) => !matches)) return outcomes;
    for (const condition of beanConditionsOf(candidate)) {
      for (const token of tokensOf(condition, candidate)) {
        const names = this.#registry.find(token).map(({ name }) => name);
        if (names.length === 0) absences.push({ token, candidate, wanted: condition.present });
        const found = names.length === 0 ? 'no bean' : `the bean${names.length > 1 ? 's' : ''} ${names.join(', ')}`;
        const isAmbiguous = condition.single === true && names.length > 1 && !singleCandidate(this.#registry, token);
        const matches = condition.present === names.length > 0 && !isAmbiguous;
        const flaw = isAmbiguous ? ', and not exactly one is @Primary' : '';
        outcomes.push({ matches, reason: `${describeToken(token)} finds ${found}${flaw}` });
        if (!matches) return outcomes;
      }
    }
    return outcomes;
  }
}

function tokensOf({ references }: BeanCondition, { source, type }: Candidate): BeanToken[] {
  const tokens = references.length > 0 ? references.map(dereference) : [type];
  if (tokens.every((token) => token !== undefined)) return tokens;
  throw new BeanDefinitionError(
    references.length > 0
      ? `A condition on ${source} was given undefined, most likely by a circular import. Write () => TheClass.`
      : `${source} is @ConditionalOnMissingBean(), but its class is unknown. Write @Bean(TheClass).`,
  );
}
