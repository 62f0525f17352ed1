import { BeanbatisError, messageOf } from '../../support/errors';
import { BeanCreationError } from '../errors';
import type { BeanEntry, Held } from './bean-entry';
import { chainLine } from './select-beans';

/** What a binding resolves to. A failure is a value, because inversify would keep a rejected singleton for good. */
export type Outcome = Held | { readonly error: unknown; readonly chain: readonly BeanEntry[] };

/** Throws for a failure. `wanted` is the bean that was asked for. */
export function unwrap(outcome: Outcome, wanted: BeanEntry): Held {
  if ('bean' in outcome) return outcome;
  const { error: cause, chain } = outcome;
  // Our own errors already say what is wrong and where, and callers tell them apart by their class.
  if (cause instanceof BeanbatisError) throw cause;
  const { name, source } = chain.at(-1) ?? wanted;
  const problem = `The bean '${name}' (${source}) could not be created: ${messageOf(cause)}`;
  throw new BeanCreationError(problem + chainLine([...new Set([wanted, ...chain])]), { cause });
}
