import type { BeanToken } from './bean-definition';
import type { BeanEntry } from './bean-entry';
import type { BeanQuery } from './select-beans';
import type { Wiring } from './wiring';

/** An injection point that asks for a token, and what it was given. */
export interface SettledQuery {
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
