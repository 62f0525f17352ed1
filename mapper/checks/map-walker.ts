import type { DeclaredType } from '../../declarations/declared-type';
import { collectProblems } from '../../support';
import type { Mapping, ObjectMap, ResultMap } from '../results/result-map';
import type { ResultPlan } from '../results/result-plan';
import type { CompileContext } from '../statements/statement';
import type { Levels } from './rules';

type Visit = (map: ObjectMap, mapping: Mapping, declared: DeclaredType | undefined, own: Levels | undefined) => void;

/** The type that is declared for one row of a relation. */
export const rowTypeOf = ({ path: { type } }: Mapping): DeclaredType => ('element' in type ? type.element : type);

/**
 * Visits each mapping of result maps: through cases, nested maps and nested selects. It does so once for all statements
 * that leave the rules alone, and once for each that has levels of its own.
 */
export class MapWalker {
  readonly #context: CompileContext;
  readonly #visit: Visit;
  readonly #seen = new Map<ResultMap, Set<Levels | undefined>>();

  constructor(context: CompileContext, visit: Visit) {
    this.#context = context;
    this.#visit = visit;
  }

  walk(plan: ResultPlan | undefined, row: DeclaredType | undefined, own?: Levels): void {
    const maps = plan?.maps ?? [];
    for (const map of maps) this.#walk(map, maps.length > 1 ? undefined : row, own);
  }

  /** The maps that no statement has led to. Their `type` may name a declared one. */
  walkRemaining(): void {
    const { catalog, resultMaps } = this.#context;
    const seen = new Set([...this.#seen.keys()].flatMap((map) => (map.kind === 'object' ? [map.source] : [])));
    for (const id of catalog.resultMaps.ids()) {
      collectProblems([], () => {
        const { namespace, definition } = catalog.resultMaps.find(id)!;
        if (seen.has(definition)) return;
        this.#walk(resultMaps.resolve(id, { id, namespace, origin: definition.origin }, undefined), undefined);
      });
    }
  }

  #walk(map: ResultMap, declared: DeclaredType | undefined, own?: Levels): void {
    const walks = this.#seen.get(map) ?? new Set();
    if (walks.has(own)) return;
    this.#seen.set(map, walks.add(own));
    for (const option of map.discriminator?.cases.values() ?? []) this.#walk(option, declared, own);
    if (map.kind !== 'object') return;
    for (const mapping of map.mappings) {
      this.#visit(map, mapping, declared, own);
      if ('map' in mapping) this.#walk(mapping.map, rowTypeOf(mapping), own);
      if (mapping.kind !== 'select') continue;
      const { select } = mapping;
      const plan = collectProblems([], () => this.#context.nested(select).planFor(select.row));
      this.walk(plan, select.row, own);
    }
  }
}
