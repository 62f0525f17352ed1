import type { Expression } from '../../mapper/expression/expression';
import type { BoundSql } from '../../mapper/sql/bound-sql';
import { toSqlSource } from '../../mapper/sql/compile-sql';
import { type ConditionOptions, Conditions, type TestValues } from './conditions';
import { ForcedBody, type Guess } from './force-branches';
import type { ParsedBody } from './statement-body';

/** One of the SQL texts that a body can give. */
export interface Variant extends Pick<ForcedBody, 'fellThrough'> {
  /** Every value is null. */
  readonly bound: BoundSql;
  readonly guesses: readonly Guess[];
  readonly held: ReadonlySet<Expression>;
}

const MAX_WORLDS = 500;

/**
 * A body with its branches on, with them off, and with one value changed at a time from each of those. A change that
 * reaches a new branch is a starting point in turn, which finds the branches inside it. The first has the most on.
 */
export function variantsOf(body: ParsedBody, options: ConditionOptions = {}): Variant[] {
  const conditions = new Conditions(body, options);
  const variants = new Map<string, Variant>();
  const reached = new Set<Expression>();
  let tried = 0;

  const reachesMore = (world: TestValues, items?: number): boolean => {
    if (tried++ >= MAX_WORLDS) return false;
    const { nodes, held, guesses, fellThrough } = new ForcedBody(body.nodes, conditions, world, items);
    const bound = toSqlSource(nodes, body.context).render(null, body.syntax);
    if (variants.get(bound.sql)?.fellThrough !== false) variants.set(bound.sql, { bound, held, guesses, fellThrough });
    const before = reached.size;
    for (const test of held) reached.add(test);
    return reached.size > before;
  };

  const starts: TestValues[] = [0, -1].map(
    (end) => new Map([...conditions.values].map(([key, all]) => [key, all.at(end)!])),
  );
  for (const world of starts) reachesMore(world);
  if (options.extremes) for (const world of starts) reachesMore(world, 0);
  for (const start of starts) {
    for (const [key, values] of conditions.values) {
      for (const value of values.filter((other) => other !== start.get(key))) {
        const world = new Map(start).set(key, value);
        if (reachesMore(world)) starts.push(world);
      }
    }
  }
  return [...variants.values()];
}
