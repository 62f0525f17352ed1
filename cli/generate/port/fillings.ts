// Java gives every field a value, but here a field that no column fills is absent. So a field is required only if
// everything that reads its class fills it.
import { type JavaNames, type JavaType, ownTypeOf } from '../../java/java-names';
import { type Property, propertiesOf } from '../../java/properties';
import type { Declaration, JavaClass } from '../../java/syntax';
import type { Field, Model, Slot } from '../model';
import { isNullable } from '../module-writer';
import type { ColumnUse } from '../sql-text';
import { innermostOf } from './type-forms';

/** What one reading puts into a field. `unknown` leaves it to Java's type whether that can be null. */
export type Filling = 'absent' | 'unknown' | 'nullable' | 'notNull';

function fillingOf(field: Field): Filling {
  if (!isNullable(field)) return 'notNull';
  const columns: readonly Partial<ColumnUse>[] = field.slot.columns;
  return columns.some(({ definition }) => definition?.isNullable) ? 'nullable' : 'unknown';
}

const modelIn = (slot: Slot | undefined): Model | undefined => slot?.model ?? (slot?.item && modelIn(slot.item));

export class Fillings {
  readonly #names: JavaNames;
  readonly #fillings = new Map<Declaration, Filling[]>();
  readonly #seen = new Map<JavaClass, Set<Model | undefined>>();

  constructor(names: JavaNames) {
    this.#names = names;
  }

  add({ declaration }: Property, filling: Filling): void {
    this.#fillings.set(declaration, [...(this.#fillings.get(declaration) ?? []), filling]);
  }

  /** Rows of `declared` are read. `slot` is what the XML shows of them; without it, no field is certain. */
  addRows(declared: JavaType, slot: Slot | undefined): void {
    const model = modelIn(slot);
    const type = innermostOf(declared, this.#names);
    this.#addModel(type, model);
    for (const subtype of this.subtypesOf(type, [model, ...(model?.cases ?? [])])) this.#addModel(...subtype);
  }

  /** Those of the XML's types that extend a type in Java. */
  subtypesOf({ source }: JavaType, models: readonly (Model | undefined)[]): [JavaType, Model][] {
    return models.flatMap((model): [JavaType, Model][] => {
      const named = source && model?.fullName && this.#names.classPath.findAlias(model.fullName, source.file.path);
      if (!named || named === source) return [];
      const type = { ...ownTypeOf(named), args: [] };
      return this.#names.ancestryOf(type).some((base) => base.source === source) ? [[type, model]] : [];
    });
  }

  isRead({ declaration }: Property): boolean {
    return this.#fillings.get(declaration)?.some((filling) => filling !== 'absent') ?? false;
  }

  /** What holds for all readings. */
  of({ declaration }: Property): { isRequired: boolean; isNullable: boolean | undefined } {
    const all = this.#fillings.get(declaration) ?? ['absent'];
    const filled = all.filter((filling) => filling !== 'absent');
    const isNeverNull = filled.length > 0 && filled.every((filling) => filling === 'notNull');
    const isNullable = filled.includes('nullable') || (isNeverNull ? false : undefined);
    return { isRequired: filled.length === all.length, isNullable };
  }

  #addModel(type: JavaType, model: Model | undefined): void {
    const { source } = type;
    if (!source || this.#seen.get(source)?.has(model)) return;
    this.#seen.set(source, (this.#seen.get(source) ?? new Set<Model | undefined>()).add(model));
    const fields = new Map([...(model?.allFields ?? [])].map(([name, field]) => [name.toLowerCase(), field]));
    for (const property of propertiesOf(type, this.#names)) {
      const field = fields.get(property.name.toLowerCase());
      if (field?.isMapped) this.add(property, fillingOf(field));
      const isCertain = model && field?.isMapped && model.selections.length > 0 && !model.isOptional(field);
      if (!isCertain) this.add(property, 'absent');
      if (!model || field?.isMapped) this.addRows(property.type, field?.slot);
    }
  }
}
