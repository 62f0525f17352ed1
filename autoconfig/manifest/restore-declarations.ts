import type { DeclaredParameter, DeclaredType, MapperDeclaration, ObjectType } from '../../declarations/declared-type';
import { readExport } from '../../declarations/loaded-modules';
import { lazyObject, type Shape } from '../../declarations/types/reading';
import { type Class, ConfigurationError } from '../../support';
import type { StoredManifest, StoredExport, StoredMapper, StoredObject, StoredParameter, StoredType } from './format';

export const REGENERATE = 'Run `beanbatis manifest` again.';

function itemAt<T>(items: readonly T[], index: number): T {
  const item = items[index];
  if (item === undefined) throw new ConfigurationError(`The manifest refers to an entry that it lacks. ${REGENERATE}`);
  return item;
}

/** The declarations that a manifest's plain data stands for. */
export class RestoredDeclarations {
  readonly #manifest: StoredManifest;
  readonly #objects: readonly ObjectType[];

  constructor(manifest: StoredManifest) {
    this.#manifest = manifest;
    this.#objects = manifest.objects.map((stored) => {
      const { name, file, line } = stored;
      return lazyObject({ name, origin: file === undefined ? undefined : { file, line } }, () => this.#shape(stored));
    });
  }

  objectAt(index: number): ObjectType {
    return itemAt(this.#objects, index);
  }

  mapperAt(index: number): Class {
    return this.classOf(itemAt(this.#manifest.mappers, index));
  }

  classOf({ module, export: name }: StoredExport): Class<object> {
    const exports = this.#manifest.modules[module]?.exports;
    // `module.exports = TheClass` has no name of its own.
    const type = readExport(exports, name) ?? (name === 'default' ? exports : undefined);
    if (typeof type === 'function') return type as Class<object>;
    throw new ConfigurationError(
      `The manifest expects ${module} to export the class ${name}, but it does not. ${REGENERATE}`,
    );
  }

  declaration({ name, file, line, bases, methods, tableRow, gaps, ruleComments }: StoredMapper): MapperDeclaration {
    return {
      origin: { file, line },
      name,
      bases,
      tableRow: tableRow && this.#type(tableRow),
      gaps: gaps?.map(({ name: missing, remedy, ...origin }) => ({ name: missing, origin, remedy })),
      ruleComments: ruleComments?.map(({ text, method, ...origin }) => ({ origin, text, method })),
      methods: methods.map((method) => ({
        origin: { file: method.file, line: method.line },
        name: method.name,
        declaredIn: method.declaredIn,
        parameters: method.parameters.map((parameter) => this.#member(parameter)),
        returns: method.returns,
        empty: method.empty,
        row: this.#type(method.row),
        key: method.key && this.#type(method.key),
      })),
    };
  }

  #member({ name, type, optional = false, required, rest, role }: StoredParameter): DeclaredParameter {
    return { name, type: this.#type(type), optional, required, rest, role };
  }

  #type(type: StoredType): DeclaredType {
    if (typeof type === 'string') return { kind: type };
    switch (type.kind) {
      case 'object':
        return this.objectAt(type.index);
      case 'unknown':
        return 'oneOf' in type ? { kind: 'unknown', oneOf: type.oneOf.map((member) => this.#type(member)) } : type;
      case 'enum':
        return { ...type, members: new Map(type.members) };
      case 'map':
        return { kind: 'map', key: this.#type(type.key), element: this.#type(type.element) };
      default: {
        const places = 'places' in type && { places: type.places.map((place) => this.#type(place)) };
        return { kind: type.kind, element: this.#type(type.element), ...places };
      }
    }
  }

  #shape({ fields, open = false, madeFrom = [], computed, class: stored }: StoredObject): Shape {
    const { module, export: name } = stored ?? {};
    return {
      fields: new Map(fields.map((field) => [field.name, this.#member(field)])),
      open,
      computed,
      madeFrom: madeFrom.map((index) => this.objectAt(index)),
      class: stored && {
        constructorParameters: stored.parameters.map((parameter) => this.#member(parameter)),
        value: module === undefined || name === undefined ? undefined : this.classOf({ module, export: name }),
      },
    };
  }
}
