import { simpleName } from '../../mapper/names';
import { javaType } from '../../mapper/types/java-types';
import { ofJavaType } from './evidence';
import { Model, Slot } from './model';
import { pascalCase } from './names';

/** The types that the XML names. */
export class Models {
  readonly #models = new Map<string, Model>();
  readonly #qualified: readonly string[];

  /** `names` are all that the XML has, since a short one stands for the only long one that ends in it. */
  constructor(names: readonly string[]) {
    this.#qualified = [...new Set(names.filter((name) => name !== simpleName(name) && !javaType(name)))];
  }

  get all(): Model[] {
    return [...this.#models.values()];
  }

  named(name: string): Model {
    const [only, rival] = this.#qualified.filter((full) => simpleName(full).toLowerCase() === name.toLowerCase());
    const fullName = only && !rival ? only : name;
    const key = fullName.toLowerCase();
    if (!this.#models.has(key)) this.#models.set(key, new Model(pascalCase(simpleName(fullName)), fullName));
    return this.#models.get(key)!;
  }

  /** The type that a property is named after, as `product` is after Product. */
  namesakeOf(property: string): Model | undefined {
    return this.all.find(({ name }) => name.toLowerCase() === property.toLowerCase());
  }

  /** A slot for values of a type that the XML names. */
  slotFor(typeName: string, name: string): Slot {
    const slot = new Slot(name);
    const kind = javaType(typeName)?.kind;
    if (kind === undefined && !typeName.startsWith('java.')) slot.model = this.named(typeName);
    else if (kind === 'record' || kind === 'array' || kind === 'set') {
      slot.item = new Slot('');
      slot.isRecord = kind === 'record';
    } else slot.evidence.push(ofJavaType(typeName) ?? { type: 'unknown', source: 'javaType' });
    return slot;
  }
}
