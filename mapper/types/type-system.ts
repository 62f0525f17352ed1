import type { DeclaredType } from '../../declarations/declared-type';
import type { Origin } from '../../support';
import type { ValueTarget } from './column-reader';
import { UNKNOWN, type ValueType } from './java-types';
import type { TypeHandlerRegistry } from './type-handler-registry';
import type { TypeRegistry } from './type-registry';

/** What a `<result>` or a `#{}` says of its value. */
interface TypeAttributes {
  readonly origin: Origin;
  readonly javaType?: string;
  readonly typeHandler?: string;
}

/** A configuration's type names and type handlers. */
export class TypeSystem {
  constructor(
    readonly names: TypeRegistry,
    readonly handlers: TypeHandlerRegistry,
    readonly defaultEnumHandler: string | undefined,
  ) {}

  /** Whether a declared type alone can bring in a type handler. */
  get hasDefaultHandlers(): boolean {
    return this.handlers.hasMappedTypes || this.defaultEnumHandler !== undefined;
  }

  /** A declared type comes before the XML's, since it is the one that the compiler promised. */
  targetFor({ origin, javaType, typeHandler }: TypeAttributes, declared: DeclaredType = UNKNOWN): ValueTarget {
    const named = javaType === undefined ? UNKNOWN : this.names.resolve(javaType, origin, declared);
    const type = declared.kind === 'unknown' && javaType !== undefined ? named : declared;
    const codec =
      typeHandler === undefined
        ? (this.#defaultCodec(declared, origin) ?? this.#defaultCodec(named, origin))
        : this.handlers.named(typeHandler, origin);
    return { type: type.kind === 'unknown' ? (codec?.type ?? type) : type, codec };
  }

  #defaultCodec(type: ValueType, origin: Origin): ValueTarget['codec'] {
    const codec = this.handlers.forType(type);
    if (codec || type.kind !== 'enum' || this.defaultEnumHandler === undefined) return codec;
    // A union such as `1 | 2` has no names to store, and its numbers are not positions.
    if ([...type.members].every(([name, value]) => Number(name) === value)) return undefined;
    return this.handlers.named(this.defaultEnumHandler, origin);
  }
}
