// Lists the declared fields that a select's columns go to, as the run time would assign them.
import type { DeclaredType } from '../../declarations/declared-type';
import { rowTypeOf } from '../../mapper/checks/map-walker';
import { type Assignment, assignmentsOf } from '../../mapper/results/assignments';
import type { Layout } from '../../mapper/results/layout';
import type { JoinMapping, ObjectMap, ResultMap } from '../../mapper/results/result-map';
import { dottedName } from '../../mapper/results/shape';
import { DECIMAL_CODEC } from '../../mapper/types/built-in-handlers';
import { isSetByClass } from './column-rules';

export interface FilledField {
  /** `Order.total` */
  readonly name: string;
  readonly index: number;
  /** Unknown where a type handler converts. */
  readonly type: DeclaredType;
  /** A NULL in the column would reach the field, against its declaration. */
  readonly refusesNull: boolean;
  /** Its object is left out where a join finds no row. */
  readonly isNested: boolean;
}

/** Where in the result a map is. */
interface Place {
  readonly declared: DeclaredType | undefined;
  readonly prefix: string;
  /** The maps that enclose it on the same columns. */
  readonly around: readonly object[];
  readonly join?: JoinMapping;
  /** A discriminator has chosen it, and so it sees only some of the rows. */
  readonly isCase?: boolean;
}

export class FilledFields {
  readonly all: FilledField[] = [];
  readonly #layout: Layout;
  readonly #hasJoins: boolean;

  constructor(layout: Layout, hasJoins: boolean) {
    this.#layout = layout;
    this.#hasJoins = hasJoins;
  }

  /** `refusesNull` is said of a result that is a single value. */
  addResult(map: ResultMap, declared: DeclaredType | undefined, refusesNull: boolean): void {
    const place = { declared, prefix: '', around: [] };
    if (map.kind === 'object') this.#addMap(map, place);
    else this.#addValue(map, place, 'its result', refusesNull);
  }

  #addValue(map: ResultMap, { declared, prefix }: Place, name: string, refusesNull: boolean): void {
    if (map.kind !== 'value' || map.target.codec || !declared) return;
    const layout = this.#layout;
    const index = map.column === undefined ? layout.under(prefix)[0]?.index : layout.find(prefix + map.column);
    if (index !== undefined) this.all.push({ name, index, type: declared, refusesNull, isNested: false });
  }

  #addMap(map: ObjectMap, place: Place): void {
    if (place.around.includes(map.source)) return;
    const { prefix } = place;
    const around = [...place.around, map.source];
    const assignments = assignmentsOf(map, this.#layout, prefix, this.#hasJoins);
    for (const assignment of assignments) this.#addField(map, assignment, assignments, place);
    for (const option of map.discriminator?.cases.values() ?? []) {
      if (option.kind === 'object') this.#addMap(option, { ...place, around, isCase: true });
    }
    for (const join of map.mappings.filter((mapping) => mapping.kind === 'join')) {
      const inner = {
        declared: rowTypeOf(join),
        prefix: prefix + join.columnPrefix,
        around: join.columnPrefix === '' ? around : [],
        join,
        isCase: place.isCase,
      };
      if (this.#layout.under(inner.prefix).length === 0) continue;
      if (join.map.kind === 'object') this.#addMap(join.map, inner);
      else this.#addValue(join.map, inner, nameOf(map, dottedName(join.path)), false);
    }
  }

  #addField(map: ObjectMap, assignment: Assignment, all: readonly Assignment[], place: Place): void {
    const { path, source, argument } = assignment;
    const mapping = map.mappings.find((each) => each.path === path);
    const { codec } =
      mapping?.kind === 'column'
        ? mapping.target
        : this.#layout.context.types.targetFor({ origin: map.origin }, path.type);
    if (path.type.kind === 'unknown' || (codec && codec !== DECIMAL_CODEC)) return;
    const shape = path.parents.at(-1)?.shape ?? map.shape;
    const field = argument === undefined ? shape.fields.get(path.name) : shape.class?.constructorParameters[argument];
    const keepsOwnValue = argument === undefined && isSetByClass(place.declared, path.name);
    const hasRivals = all.some((other) => other !== assignment && dottedName(other.path) === dottedName(path));
    const isSpared = place.isCase || keepsOwnValue || hasRivals || this.#decidesPresence(assignment, all, place);
    this.all.push({
      name: nameOf(map, dottedName(path)),
      index: source.index,
      type: codec ? { kind: 'unknown' } : path.type,
      refusesNull: field?.optional === false && !path.isPromise && !isSpared,
      isNested: place.join !== undefined || path.parents.length > 0,
    });
  }

  /** Where this column is NULL, there is no object to have the field. */
  #decidesPresence({ path, source }: Assignment, all: readonly Assignment[], { join, prefix }: Place): boolean {
    const [parent] = path.parents;
    if (parent) return all.filter((other) => other.path.parents[0]?.name === parent.name).length === 1;
    const [guard, another] = join?.notNullColumns ?? [];
    const isGuard = guard !== undefined && another === undefined && this.#layout.find(prefix + guard) === source.index;
    return join !== undefined && (all.length === 1 || isGuard);
  }
}

const nameOf = ({ shape }: ObjectMap, field: string): string => `${shape.name}.${field}`.replace('the result.', '');
