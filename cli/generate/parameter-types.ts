// From what a statement reads to the types of its parameters.
import { ITEM } from '../../mapper/sql/paths';
import type { Reference } from '../../mapper/sql/references';
import { Model, type Models, Slot } from './model';
import { pascalCase, singular } from './names';
import type { Survey } from './survey';
import type { Usage } from './usage';

const namesOf = (usages: readonly Usage[]): string[] => usages.map(({ name }) => name);

export class ParameterTypes {
  readonly #survey: Survey;
  readonly #models: Models;

  constructor(survey: Survey, models: Models) {
    this.#survey = survey;
    this.#models = models;
  }

  /** The type that has every field that is read: one of the statement's table or namespace, else the only one. */
  knownTypeOf(usage: Usage): Model | undefined {
    const { fields } = usage;
    const fits = this.#models.all.filter(
      (model) => fields.length > 0 && fields.every(({ name }) => model.allFields.has(name)),
    );
    const homes = [this.#survey.texts[0]?.tables[0]?.name, this.#survey.namespace];
    const bases = fits.filter(({ base }) => !base || !fits.includes(base));
    const [atHome] = homes.flatMap((home) => bases.filter((model) => home && model.homes.has(home)));
    const only = bases.length === 1 && fields.length > 1 ? bases[0] : undefined;
    return atHome ?? this.#models.namesakeOf(usage.name) ?? only;
  }

  /** A value can be null if it is tested for that, or goes into a column that takes it. */
  isNullable(usage: Usage): boolean {
    const isStoredInNullable = usage.references.some(({ mapping }) => {
      const { column, isStored } = (mapping && this.#survey.places.get(mapping)) ?? {};
      return isStored && (column?.definition?.isNullable ?? this.#survey.definition.kind === 'insert');
    });
    return usage.isTested || !usage.isNeeded || isStoredInNullable;
  }

  /** Adds what a usage shows to a slot. `typeName` is for an object type that has to be made up. */
  describe(usage: Usage, slot: Slot, typeName: string, known?: Model): Slot {
    if (usage.isList) {
      slot.isRecord ||= usage.isRecord;
      slot.item ??= new Slot(singular(slot.name));
      const itemName = typeName.endsWith('s') ? singular(typeName) : `${typeName.replace(/List$/, '')}Item`;
      this.describe(usage.at([ITEM]), slot.item, itemName, known);
      this.#addPlaces(usage, slot.item);
    } else if (usage.fields.length > 0 || known) this.#describeObject(usage, slot, typeName, known);
    else {
      slot.evidence.push(...usage.evidence);
      slot.takesText ||= usage.references.some(({ use }) => use === 'text');
      this.#addPlaces(usage, slot);
    }
    return slot;
  }

  #addPlaces({ references }: Usage, slot: Slot): void {
    for (const { mapping } of references.filter((reference) => reference.mapping)) {
      const { column, evidence } = this.#survey.places.get(mapping) ?? {};
      slot.evidence.push(evidence);
      if (column) slot.columns.push(column);
    }
  }

  #describeObject(usage: Usage, slot: Slot, typeName: string, known: Model | undefined): void {
    const isNew = !slot.model;
    slot.model ??= known ?? this.knownTypeOf(usage) ?? new Model(typeName);
    const { model } = slot;
    const { fields } = usage;
    if (isNew && model.fullName) {
      const needed = fields.filter(({ isNeeded, key }) => isNeeded && !key);
      const isCompared = ({ mapping }: Reference): boolean => {
        const place = mapping && this.#survey.places.get(mapping);
        return place?.column !== undefined && !place.isStored;
      };
      const criteria = needed.filter(({ references }) => references.some(isCompared));
      slot.input = { used: namesOf(fields), needed: namesOf(needed), criteria: namesOf(criteria) };
    }
    if (this.#survey.definition.kind !== 'select') model.homes.add(this.#survey.namespace);
    for (const child of fields) {
      const field = model.field(child.name);
      field.isDispensable ||= !child.isNeeded || child.key !== undefined;
      if (!field.isMapped) field.isNullable ||= this.isNullable(child) && !child.isOutput;
      this.describe(child, field.slot, model.name + pascalCase(child.name));
    }
  }
}
