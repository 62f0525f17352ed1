import { BuilderError, didYouMean, type Origin, type Problem, problemAt, qualify } from '../../support';
import type {
  FragmentDefinition,
  MapperDefinition,
  ParameterMapDefinition,
  ResultMapDefinition,
  StatementDefinition,
} from '../definitions';

export interface Entry<T> {
  /** With its namespace. */
  readonly id: string;
  readonly namespace: string;
  readonly definition: T;
}

/** Sentences on where the XML of an unknown id may be, each after a space. */
export type Whereabouts = (id: string) => string;

/** The definitions of one kind, by full id. */
class Index<T extends { readonly origin: Origin; readonly id: string; readonly databaseId?: string }> {
  readonly #noun: string;
  readonly #whereabouts: Whereabouts;
  readonly #entries = new Map<string, Entry<T>>();
  readonly #duplicates = new Map<string, Problem>();

  /** A definition for `databaseId` hides one for no database in particular; one for another database is left out. */
  constructor(
    noun: string,
    mappers: readonly MapperDefinition[],
    pick: (mapper: MapperDefinition) => readonly T[],
    whereabouts: Whereabouts,
    databaseId?: string,
  ) {
    this.#noun = noun;
    this.#whereabouts = whereabouts;
    for (const wanted of new Set([databaseId, undefined])) {
      for (const mapper of mappers) {
        for (const definition of pick(mapper)) {
          if (definition.databaseId === wanted) this.#add(mapper.namespace, definition);
        }
      }
    }
  }

  #add(namespace: string, definition: T): void {
    const id = `${namespace}.${definition.id}`;
    const first = this.#entries.get(id)?.definition;
    if (!first) this.#entries.set(id, { id, namespace, definition });
    else if (first.databaseId === definition.databaseId) {
      const message = `The ${this.#noun} ${id} is already defined in ${first.origin.file}:${first.origin.line}.`;
      this.#duplicates.set(id, { ...definition.origin, message });
    }
  }

  get duplicates(): Problem[] {
    return [...this.#duplicates.values()];
  }

  ids(): string[] {
    return [...this.#entries.keys()];
  }

  /** The short ids in one namespace. */
  idsIn(namespace: string): string[] {
    return [...this.#entries.values()]
      .filter((entry) => entry.namespace === namespace)
      .map(({ definition }) => definition.id);
  }

  has(id: string): boolean {
    return this.#entries.has(id);
  }

  find(id: string): Entry<T> | undefined {
    const duplicate = this.#duplicates.get(id);
    if (duplicate) throw new BuilderError([duplicate]);
    return this.#entries.get(id);
  }

  /** Follows a reference that is written at `origin`, in `namespace`. */
  require(reference: string, namespace: string, origin: Origin): Entry<T> {
    const id = qualify(namespace, reference);
    const entry = this.find(id);
    if (entry) return entry;
    const hint = didYouMean(reference, id === reference ? this.ids() : this.idsIn(namespace));
    throw problemAt(origin, `There is no ${this.#noun} ${id}.${hint}${this.#whereabouts(id)}`);
  }
}

/** Everything that the mappers define, indexed for one database. */
export class Catalog {
  readonly statements: Index<StatementDefinition>;
  readonly fragments: Index<FragmentDefinition>;
  readonly resultMaps: Index<ResultMapDefinition & { readonly id: string }>;
  readonly parameterMaps: Index<ParameterMapDefinition>;

  constructor(mappers: readonly MapperDefinition[], databaseId: string | undefined, whereabouts: Whereabouts) {
    this.statements = new Index('statement', mappers, (mapper) => mapper.statements, whereabouts, databaseId);
    this.fragments = new Index('<sql> fragment', mappers, (mapper) => mapper.fragments, whereabouts, databaseId);
    this.resultMaps = new Index('result map', mappers, (mapper) => mapper.resultMaps, whereabouts);
    this.parameterMaps = new Index('parameter map', mappers, (mapper) => mapper.parameterMaps, whereabouts);
  }

  get duplicates(): Problem[] {
    return [this.statements, this.fragments, this.resultMaps, this.parameterMaps].flatMap((index) => index.duplicates);
  }
}
