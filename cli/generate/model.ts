// The types and mappers that will be written, while they are still being inferred.
import { javaType } from '../../mapper/types/java-types';
import { simpleName } from '../../support';
import { type ColumnName, type Evidence, ofJavaType } from './evidence';
import { pascalCase } from './names';
import type { TableDecoration } from '../../mapper/table/table-decorator';

/** The fields of a type that a statement takes. */
export interface Input {
  readonly used: readonly string[];
  /** Those that every call reads. */
  readonly needed: readonly string[];
  /** Those of them that are not merely stored, but choose the rows. */
  readonly criteria: readonly string[];
}

/** A field, a parameter, an item or a result, and all that is known of its type. */
export class Slot {
  readonly evidence: (Evidence | undefined)[] = [];
  readonly columns: ColumnName[] = [];
  model: Model | undefined;
  /** Set for a list, and for a record. */
  item: Slot | undefined;
  isRecord = false;
  /** It goes into a `${}`. */
  takesText = false;
  /** Set for a parameter whose `model` serves elsewhere too. */
  input: Input | undefined;

  constructor(readonly name: string) {}
}

export class Field {
  readonly slot: Slot;
  /** A result map or a column gives it. */
  isMapped = false;
  isId = false;
  /** Unset while nothing tells. */
  isNullable: boolean | undefined;
  /** Some statement can do without it. */
  isDispensable = false;

  constructor(readonly name: string) {
    this.slot = new Slot(name);
  }
}

/** Something that is written under a name of its own. */
export interface Named {
  /** What it would like to be called, until names are settled. */
  name: string;
  /** The Java name, with its package. */
  readonly fullName?: string;
}

/** The `Example` class of MyBatis Generator for a row type, with the SQL for each of its properties. */
export interface ExampleParts {
  readonly row: Model | undefined;
  readonly columns: ReadonlyMap<string, string>;
}

/** An object type. One with no `fullName` is not named in the XML, and is written beside what uses it. */
export class Model implements Named {
  readonly fields = new Map<string, Field>();
  /** For each select that gives it, the names of the fields that are filled. */
  readonly selections: ReadonlySet<string>[] = [];
  /** The tables and namespaces in which it is met. */
  readonly homes = new Set<string>();
  /** The subtypes that a discriminator chooses from. */
  readonly cases = new Set<Model>();
  base: Model | undefined;
  /** It gets columns that are not known. */
  isOpen = false;
  example: ExampleParts | undefined;
  /** A Java class declares it, and is written in its place. */
  isDeclared = false;

  constructor(
    public name: string,
    readonly fullName?: string,
  ) {}

  /** Itself and its bases. */
  get lineage(): Model[] {
    return [this, ...(this.base?.lineage ?? [])];
  }

  /** With the inherited ones, which hide its own. */
  get allFields(): Map<string, Field> {
    return new Map(this.lineage.flatMap(({ fields }) => [...fields]));
  }

  /** The field of that name, which is added if there is none. */
  field(name: string): Field {
    const found = this.allFields.get(name) ?? new Field(name);
    if (!this.allFields.has(name)) this.fields.set(name, found);
    return found;
  }

  extend(base: Model | undefined): void {
    if (base && !base.lineage.includes(this)) this.base ??= base;
  }

  select(names: ReadonlySet<string>): void {
    for (const model of this.lineage) model.selections.push(names);
  }

  isOptional({ name, isMapped, isDispensable }: Field): boolean {
    const owner = this.lineage.findLast(({ fields }) => fields.has(name)) ?? this;
    if (isMapped) return owner.selections.some((filled) => !filled.has(name));
    return isDispensable || owner.selections.length > 0;
  }
}

export interface Parameter {
  readonly name: string;
  readonly slot: Slot;
  readonly isNullable?: boolean;
  readonly isOptional?: boolean;
}

/** `lists` is a list of rows for each result set. */
type Returns = 'count' | 'void' | 'one' | 'optional' | 'many' | 'lists';

export interface Method {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly returns: Returns;
  /** One for each result set. */
  readonly rows: readonly Slot[];
  readonly comments?: readonly string[];
}

export interface MapperClass extends Named {
  readonly fullName: string;
  readonly methods: readonly Method[];
  /** Set for one that extends BaseMapper. */
  readonly table?: { readonly row: Model; readonly decoration: TableDecoration };
}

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
