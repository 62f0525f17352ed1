// The types that result maps and `resultType` describe, whatever any select gives them.
import type { MappingDefinition, ResultMapDefinition } from '../../mapper/definitions';
import {
  type FindResultMap,
  isArgument,
  mappingsOf,
  type NamedResultMap,
  onlyIdentifies,
  type Scoped,
} from '../../mapper/results/inheritance';
import { argumentName } from '../../mapper/results/place-argument';
import type { Catalog } from '../../mapper/statements/catalog';
import { javaType, splitTypeNames } from '../../mapper/types/java-types';
import { collectProblems, type Origin, splitList } from '../../support';
import { ofAttributes } from './evidence';
import { type Field, Model, type Models, Slot } from './model';
import { pascalCase } from './names';

/** A result map, and the type of its rows. */
export interface RowShape {
  readonly slot: Slot;
  readonly autoMapping: boolean | undefined;
  readonly members: Member[];
  readonly cases: RowShape[];
}

export interface Member {
  readonly definition: MappingDefinition;
  /** The property, whose name may have dots. */
  readonly path: readonly string[];
  /** The shape of what is joined. */
  readonly joined: RowShape | undefined;
}

export const isId = ({ element }: MappingDefinition): boolean => element === 'id' || element === 'idArg';

export class ResultTypes {
  readonly #catalog: Catalog;
  readonly #models: Models;
  readonly #find: FindResultMap;
  readonly #typeShapes = new Map<object, RowShape[]>();
  readonly #shapes = new Map<object, RowShape>();

  constructor(catalog: Catalog, models: Models) {
    this.#catalog = catalog;
    this.#models = models;
    this.#find = (...reference) => catalog.resultMaps.require(...reference);
    // Validation reports what is wrong with these.
    for (const id of catalog.resultMaps.ids()) collectProblems([], () => this.#shapeOf(catalog.resultMaps.find(id)!));
    for (const id of catalog.statements.ids()) collectProblems([], () => this.ofStatement(id));
  }

  /** One for each result set. */
  ofStatement(id: string): RowShape[] {
    const { namespace, definition } = this.#catalog.statements.find(id)!;
    const { resultMap, resultType, origin } = definition;
    if (resultMap !== undefined) {
      return splitList(resultMap).map((name) => this.#shapeOf(this.#find(name, namespace, origin)));
    }
    const shapes =
      this.#typeShapes.get(definition) ??
      splitTypeNames(resultType).map((name) => ({
        slot: this.#models.slotFor(name, ''),
        autoMapping: undefined,
        members: [],
        cases: [],
      }));
    this.#typeShapes.set(definition, shapes);
    return shapes;
  }

  /** The fields along a dotted name, each with its owner. They are added where they are missing. */
  fieldsAlong(model: Model, [name = '', ...rest]: readonly string[]): [Model, Field][] {
    const field = model.field(name);
    field.isMapped = true;
    if (rest.length === 0) return [[model, field]];
    field.slot.model ??= this.#models.namesakeOf(name) ?? new Model(model.name + pascalCase(name));
    return [[model, field], ...this.fieldsAlong(field.slot.model, rest)];
  }

  /** `fallback` is the type of a map that names none: that around a `<case>`, or one that is made up for it. */
  #shapeOf(map: NamedResultMap, fallback?: Slot, enclosing?: readonly Scoped<MappingDefinition>[]): RowShape {
    const { definition, namespace } = map;
    const known = this.#shapes.get(definition);
    if (known) return known;
    const { type, extends: parent, origin } = definition;
    const base = parent === undefined ? undefined : this.#shapeOf(this.#find(parent, namespace, origin));
    const slot = type === undefined ? (base?.slot ?? fallback ?? new Slot('')) : this.#models.slotFor(type, '');
    const shape: RowShape = { slot, autoMapping: definition.autoMapping, members: [], cases: [] };
    this.#shapes.set(definition, shape);
    slot.model?.extend(base?.slot.model ?? (enclosing && fallback?.model));
    slot.model?.homes.add(namespace);

    const mappings = mappingsOf(map, this.#find, enclosing);
    const all = mappings.map((mapping) => mapping.definition);
    for (const mapping of mappings) shape.members.push(this.#member(slot.model, mapping, all));
    for (const { resultMap } of definition.discriminator?.cases ?? []) {
      const inherited = typeof resultMap === 'string' ? undefined : mappings;
      const option = this.#shapeOf(this.#lookUp(resultMap, map), slot, inherited);
      shape.cases.push(option);
      if (option.slot.model && option.slot.model !== slot.model) slot.model?.cases.add(option.slot.model);
    }
    return shape;
  }

  #lookUp(map: string | ResultMapDefinition, { namespace, definition }: Scoped<{ origin: Origin }>): NamedResultMap {
    if (typeof map !== 'string') return { id: '', namespace, definition: map };
    return this.#find(map, namespace, definition.origin);
  }

  #member(model: Model | undefined, mapping: Scoped<MappingDefinition>, all: readonly MappingDefinition[]): Member {
    const { definition, namespace } = mapping;
    const {
      property = isArgument(definition) ? argumentName(definition, all) : '',
      resultMap,
      select,
      element,
    } = definition;
    const path = property.split('.');
    // Added before what it nests is looked at, so that fields keep the order of the XML.
    const field = model && !onlyIdentifies(definition) ? this.fieldsAlong(model, path).at(-1)![1] : undefined;
    const madeUp = Object.assign(new Slot(''), { model: new Model(`${model?.name ?? ''}${pascalCase(property)}`) });
    const joined = resultMap === undefined ? undefined : this.#shapeOf(this.#lookUp(resultMap, mapping), madeUp);
    const selected =
      select === undefined
        ? undefined
        : this.ofStatement(this.#catalog.statements.require(select, namespace, definition.origin).id)[0];
    const related = (joined ?? selected)?.slot;
    if (field && !related) field.slot.evidence.push(ofAttributes(definition));
    if (field && isId(definition)) field.isId = true;
    if (field && related) {
      const isList = element === 'collection' || /array|set/.test(javaType(definition.javaType ?? '')?.kind ?? '');
      const { model: row, item, isRecord, evidence } = related;
      if (isList) field.slot.item ??= related;
      else if (!field.slot.model) Object.assign(field.slot, { model: row, item, isRecord }).evidence.push(...evidence);
    }
    return { definition, path, joined };
  }
}
