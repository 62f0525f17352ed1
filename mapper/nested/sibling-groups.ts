import type { Query, ResultSet } from '../../database/query';
import type { SelectMapping } from '../results/result-map';
import type { ResultPlan } from '../results/result-plan';
import { textKey } from '../results/row-key';
import type { Statement } from '../statements/statement';

/** A nested select that is ready to be sent. */
export interface Run {
  readonly key: string;
  readonly statement: Statement;
  readonly plan: ResultPlan;
  readonly query: Query;
  /** Set from when they have come until they are taken. */
  rows: ResultSet | undefined;
}

/** A nested select that an object needs, or will. */
export interface Wanted {
  /** The statement whose result map has the mapping. */
  readonly owner: Statement;
  readonly mapping: SelectMapping;
  readonly parameter: unknown;
  /** Set once it has been considered for reading ahead. */
  run?: Run | undefined;
}

/** The most selects in one round trip, and so the most that reading one lazy property loads. */
export const MAX_RUNS = 1000;

interface Groups {
  readonly byKey: Map<string, Wanted[]>;
  last: Wanted[];
}

/** Sorts the lazy properties of one result into those that are loaded together: neighbours with one mapping. */
export class SiblingGroups {
  readonly #byMapping = new Map<SelectMapping, Groups>();

  /** Gives its group, which may grow afterwards. */
  add(wanted: Wanted): readonly Wanted[] {
    const { mapping, parameter } = wanted;
    const groups: Groups = this.#byMapping.get(mapping) ?? { byKey: new Map(), last: [] };
    this.#byMapping.set(mapping, groups);
    const key = textKey(mapping.composite ? Object.values(parameter as object) : [parameter]);
    if (!groups.byKey.has(key)) {
      if (groups.last.length === MAX_RUNS) groups.last = [];
      groups.last.push(wanted);
      groups.byKey.set(key, groups.last);
    }
    return groups.byKey.get(key)!;
  }
}
