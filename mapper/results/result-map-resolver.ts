import type { DeclaredType } from '../../declarations/declared-type';
import { isScalarUnion, membersOf } from '../../declarations/types/mixed-union';
import { problemAt, simpleName } from '../../support';
import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../definitions';
import type { ValueType } from '../types/java-types';
import type { TypeSystem } from '../types/type-system';
import { type FindResultMap, mappingsOf, type MapUser, type NamedResultMap, type Scoped } from './inheritance';
import { keyColumnsOf, resolveMappings } from './resolve-mappings';
import type { Discriminator, ResultMap, ValueMap } from './result-map';
import { isComposite, shapeOf } from './shape';

/** What an inline `<case>` takes from the map around it. */
interface Enclosing {
  readonly type: string | undefined;
  readonly mappings: readonly Scoped<MappingDefinition>[];
}

type Uses = Map<DeclaredType | undefined, ResultMap>;

/** Resolves result maps, each once for every type that it is declared to give. */
export class ResultMapResolver {
  readonly #types: TypeSystem;
  readonly #find: FindResultMap;
  readonly #resolved = new Map<ResultMapDefinition, Uses>();
  readonly #resolvedAsArgument = new Map<ResultMapDefinition, Uses>();

  constructor(types: TypeSystem, find: FindResultMap) {
    this.#types = types;
    this.#find = find;
  }

  /** `map` is a reference, or a map written in place, which messages then call `id`. */
  resolve(map: string | ResultMapDefinition, user: MapUser, declared: DeclaredType | undefined): ResultMap {
    try {
      return this.#resolve(this.#lookUp(map, user), declared, false);
    } catch (error) {
      // Maps that refer to the broken one may be half built.
      this.#resolved.clear();
      this.#resolvedAsArgument.clear();
      throw error;
    }
  }

  hasResolved(definition: ResultMapDefinition): boolean {
    return this.#resolved.has(definition) || this.#resolvedAsArgument.has(definition);
  }

  #lookUp(map: string | ResultMapDefinition, { id, namespace, origin }: MapUser): NamedResultMap {
    return typeof map === 'string' ? this.#find(map, namespace, origin) : { id, namespace, definition: map };
  }

  #resolve(
    source: NamedResultMap,
    wanted: DeclaredType | undefined,
    isArgument: boolean,
    enclosing?: Enclosing,
  ): ResultMap {
    const { id, definition } = source;
    const declared = wanted?.kind === 'unknown' && !isScalarUnion(wanted) ? undefined : wanted;
    const cache = isArgument ? this.#resolvedAsArgument : this.#resolved;
    const uses = cache.get(definition) ?? new Map<DeclaredType | undefined, ResultMap>();
    const known = uses.get(declared);
    if (known) return known;

    const { origin, autoMapping } = definition;
    const mappings = mappingsOf(source, this.#find, enclosing?.mappings);
    const typeName = definition.type ?? enclosing?.type ?? this.#inheritedType(source);
    const named = typeName === undefined ? undefined : this.#types.names.resolve(typeName, origin, declared);
    const map: ResultMap = this.#givesValues(source, named, declared, mappings)
      ? this.#valueMap(source, typeName, declared, mappings[0]?.definition)
      : {
          kind: 'object',
          id,
          origin,
          source: definition,
          shape: shapeOf(named, declared),
          autoMapping,
          isArgument,
          mappings: [],
          keyColumns: keyColumnsOf(mappings),
        };
    // Remembered before its parts are resolved, since they may lead back to it.
    cache.set(definition, uses.set(declared, map));
    if (map.kind === 'object') {
      const resolved = resolveMappings(map, mappings, this.#types, (inner, user, type, asArgument) =>
        this.#resolve(this.#lookUp(inner, user), type, asArgument),
      );
      map.mappings.push(...resolved);
    }
    if (definition.discriminator) {
      map.discriminator = this.#discriminator(source, definition.discriminator, declared, isArgument, {
        type: typeName,
        mappings,
      });
    }
    return map;
  }

  #inheritedType({ namespace, definition: { extends: base, origin } }: NamedResultMap): string | undefined {
    if (base === undefined) return undefined;
    const map = this.#find(base, namespace, origin);
    return map.definition.type ?? this.#inheritedType(map);
  }

  #givesValues(
    { id, definition }: NamedResultMap,
    named: ValueType | undefined,
    declared: DeclaredType | undefined,
    mappings: readonly Scoped<MappingDefinition>[],
  ): boolean {
    const hasProperties = mappings.some((mapping) => mapping.definition.property !== undefined);
    const isHandled = [named, declared].some((type) => type && this.#types.handlers.forType(type));
    if (isHandled && !hasProperties) return true;

    const isOpaque = named === undefined || (named.kind === 'unknown' && named.unresolved !== undefined);
    const namesValues = !isOpaque && !isComposite(named);
    const lone = mappings.length === 1 && !hasProperties ? mappings[0]!.definition.element : undefined;
    // Of an object, a lone <id> only tells rows apart, where a lone <result> is the column that has it as JSON.
    const wantsObjects = definition.autoMapping || [named, declared].some((type) => type && isComposite(type));
    const isLoneColumn = lone === 'result' || (lone === 'id' && !wantsObjects);
    if (declared === undefined) return namesValues || (isLoneColumn && (isOpaque || named.kind !== 'object'));
    if (isComposite(declared)) {
      if (!namesValues || named.kind === 'unknown' || isLoneColumn) return isLoneColumn;
      throw problemAt(definition.origin, `${id} gives single values, but its result is declared as an object.`);
    }
    if (namesValues || (!hasProperties && (isOpaque || named.kind === 'record'))) return true;
    const kinds = (membersOf(declared) ?? [declared]).map(({ kind }) => kind).join(' or ');
    throw problemAt(definition.origin, `${id} gives objects, but its result is declared as ${kinds}.`);
  }

  #valueMap(
    { id, definition: { origin } }: NamedResultMap,
    typeName: string | undefined,
    declared: DeclaredType | undefined,
    mapping: MappingDefinition | undefined,
  ): ValueMap {
    const attributes = { origin, javaType: mapping?.javaType ?? typeName, typeHandler: mapping?.typeHandler };
    return { kind: 'value', id, origin, column: mapping?.column, target: this.#types.targetFor(attributes, declared) };
  }

  #discriminator(
    { id, namespace }: NamedResultMap,
    discriminator: DiscriminatorDefinition,
    declared: DeclaredType | undefined,
    isArgument: boolean,
    enclosing: Enclosing,
  ): Discriminator {
    // A case is a subtype: it may have fields that the declared type lacks.
    const base = declared?.kind === 'object' ? openVersionOf(declared) : declared;
    const target = this.#types.targetFor(discriminator);
    // Java names an enum's member in a case, where the column is read as the member's value.
    const members = target.type.kind === 'enum' ? target.type.members : undefined;
    const cases = discriminator.cases.map(({ value, resultMap }): [string, ResultMap] => {
      const option = this.#lookUp(resultMap, { id: `${id}[${value}]`, namespace, origin: discriminator.origin });
      const type = variantOf(declared, option.definition.type) ?? base;
      const map = this.#resolve(option, type, isArgument, typeof resultMap === 'string' ? undefined : enclosing);
      return [String(members?.get(value) ?? value), map];
    });
    return { column: discriminator.column, target, cases: new Map(cases) };
  }
}

/** The member of a declared union that a case names. Its rows must not get the fields of the other members. */
function variantOf(declared: DeclaredType | undefined, typeName: string | undefined): DeclaredType | undefined {
  if (declared?.kind !== 'object' || typeName === undefined) return undefined;
  const { madeFrom: parts = [], fields } = declared;
  const variant = parts.find(({ name }) => name?.toLowerCase() === simpleName(typeName).toLowerCase());
  // An intersection, or a type with several bases, also has parts, but requires more than one of them has.
  const suffices = [...fields].every(([name, { optional }]) => optional || variant?.fields.has(name));
  return parts.length > 1 && suffices ? variant : undefined;
}

const openVersions = new WeakMap<DeclaredType, DeclaredType>();

/** Always the same object for one type, so that maps whose cases lead back to them are resolved once. */
function openVersionOf(type: DeclaredType & { kind: 'object' }): DeclaredType {
  if (type.open) return type;
  if (!openVersions.has(type)) openVersions.set(type, { ...type, open: true });
  return openVersions.get(type)!;
}
