import type {
  StoredExport,
  StoredMapper,
  StoredMethod,
  StoredModule,
  StoredObject,
  StoredParameter,
  StoredPlace,
  StoredType,
} from '../../autoconfig/manifest/format';
import type {
  DeclaredParameter,
  DeclaredType,
  MapperDeclaration,
  MethodDeclaration,
  NamedType,
  ObjectType,
} from '../../declarations/declared-type';
import type { Origin } from '../../support';

interface Naming {
  /** A file as messages should name it, with nothing of the machine that built the bundle. */
  fileName(file: string): string;
  /** Puts a module into the manifest, and gives its key there; none if there is no such module to run. */
  moduleKey(file: string): string | undefined;
}

/** Turns declarations into the manifest's plain data. */
export class DeclarationStore {
  readonly #naming: Naming;
  readonly #indexes = new Map<ObjectType, number>();

  constructor(naming: Naming) {
    this.#naming = naming;
  }

  mapper(
    { name, origin, bases, methods, tableRow, gaps, ruleComments }: MapperDeclaration,
    exported: StoredExport,
  ): StoredMapper {
    return {
      name,
      ...exported,
      ...this.#place(origin),
      bases,
      methods: methods.map((method) => this.#method(method)),
      tableRow: tableRow && this.#type(tableRow),
      gaps: gaps?.map((gap) => ({ name: gap.name, ...this.#place(gap.origin), remedy: gap.remedy })),
      ruleComments: ruleComments?.map(({ origin: place, text, method }) => ({ ...this.#place(place), text, method })),
    };
  }

  /** What `type-aliases-package` finds in one module. */
  scanned(found: readonly NamedType[]): Pick<StoredModule, 'types' | 'enums'> {
    const types = found.filter((type) => type.kind === 'object').map((type) => this.indexOf(type));
    const enums = found
      .filter((type) => type.kind === 'enum')
      .map(({ name, members }) => ({ name, members: [...members] }));
    return { types, enums: enums.length > 0 ? enums : undefined };
  }

  indexOf(type: ObjectType): number {
    const index = this.#indexes.get(type) ?? this.#indexes.size;
    this.#indexes.set(type, index);
    return index;
  }

  /** The object types that were given an index, and those that they lead to. */
  objects(): StoredObject[] {
    const stored: StoredObject[] = [];
    for (const type of this.#indexes.keys()) stored.push(this.#object(type));
    return stored;
  }

  #place({ file, line }: Origin): StoredPlace {
    return { file: this.#naming.fileName(file), line };
  }

  #method({ name, origin, declaredIn, parameters, returns, empty, row, key }: MethodDeclaration): StoredMethod {
    return {
      name,
      declaredIn,
      ...this.#place(origin),
      parameters: parameters.map((parameter) => this.#member(parameter)),
      returns,
      empty,
      row: this.#type(row),
      key: key && this.#type(key),
    };
  }

  #member({ name, type, optional, required, rest, role }: DeclaredParameter): StoredParameter {
    return { name, type: this.#type(type), optional: optional || undefined, required, rest, role };
  }

  #type(type: DeclaredType): StoredType {
    switch (type.kind) {
      case 'object':
        return { kind: 'object', index: this.indexOf(type) };
      case 'unknown':
        if (type.oneOf) return { kind: 'unknown', oneOf: type.oneOf.map((member) => this.#type(member)) };
        return type.unresolved !== undefined || type.stripped ? type : 'unknown';
      case 'enum':
        return { kind: 'enum', name: type.name, members: [...type.members], unordered: type.unordered };
      case 'map':
        return { kind: 'map', key: this.#type(type.key), element: this.#type(type.element) };
      case 'array': {
        const places = type.places && { places: type.places.map((place) => this.#type(place)) };
        return { kind: 'array', element: this.#type(type.element), ...places };
      }
      default:
        return 'element' in type ? { kind: type.kind, element: this.#type(type.element) } : type.kind;
    }
  }

  #object({ name, origin, fields, open, madeFrom = [], computed = [], class: declared }: ObjectType): StoredObject {
    const site = declared?.exportedAs;
    const module = site && this.#naming.moduleKey(site.file);
    return {
      name,
      ...(origin && this.#place(origin)),
      fields: [...fields].map(([fieldName, field]) => this.#member({ name: fieldName, ...field })),
      open: open || undefined,
      madeFrom: madeFrom.length > 0 ? madeFrom.map((part) => this.indexOf(part)) : undefined,
      computed: computed.length > 0 ? computed : undefined,
      class: declared && {
        ...(module !== undefined && { module, export: site?.name }),
        parameters: declared.constructorParameters.map((parameter) => this.#member(parameter)),
      },
    };
  }
}
