import { type Class, ConfigurationError, didYouMean, type Origin, problemAt, simpleName } from '../../support';
import { BUILT_IN_HANDLERS, type Codec, DECIMAL_CODEC } from './built-in-handlers';
import { decimalClassOf } from './decimal';
import type { ValueType } from './java-types';
import { mappedTypesOf, type TypeHandler } from './type-handler';

/** How a type handler is found. */
export interface TypeHandlerOptions {
  /** What `typeHandler="…"` calls it; by default its class's name. */
  readonly name?: string;
  /** The types that it handles unasked, in place of its `@MappedTypes`. */
  readonly types?: readonly (Class | string)[];
}

const SCALAR_CLASSES: Partial<Record<ValueType['kind'], unknown>> = {
  boolean: Boolean,
  number: Number,
  bigint: BigInt,
  string: String,
  date: Date,
  buffer: Buffer,
};

/** Finds the user's type handlers and the built-in ones: by name, by declared type, or by a value's class. */
export class TypeHandlerRegistry {
  readonly #byName = new Map<string, Codec>();
  readonly #byType = new Map<unknown, Codec>();

  add(handler: TypeHandler, options: TypeHandlerOptions = {}): void {
    const name = options.name ?? handler.constructor.name;
    if (typeof handler.toDatabase !== 'function' || typeof handler.fromDatabase !== 'function') {
      throw new ConfigurationError(`${name} is no type handler: it needs the methods toDatabase and fromDatabase.`);
    }
    const codec: Codec = {
      reader: () => (value) => handler.fromDatabase(value),
      writer: () => (value) => handler.toDatabase(value),
    };
    this.#byName.set(name, codec);
    for (const type of options.types ?? mappedTypesOf(handler)) {
      this.#byType.set(typeof type === 'string' ? simpleName(type) : type, codec);
      // For a `javaType` that names the class without it being a registered alias.
      if (typeof type !== 'string') this.#byType.set(type.name, codec);
    }
  }

  /** Makes a handler that is already known, such as a built-in one, the default for the type of that name. */
  addDefault(name: string, type: string, origin: Origin): void {
    this.#byType.set(simpleName(type), this.named(name, origin));
  }

  get hasMappedTypes(): boolean {
    return this.#byType.size > 0;
  }

  named(name: string, origin: Origin): Codec {
    const short = simpleName(name);
    const codec = this.#byName.get(name) ?? this.#byName.get(short) ?? BUILT_IN_HANDLERS.get(short);
    if (codec) return codec;
    const hint = didYouMean(short, [...this.#byName.keys(), ...BUILT_IN_HANDLERS.keys()]);
    throw problemAt(
      origin,
      `The type handler ${name} is unknown. Write a TypeHandler class named ${short}, and make it a bean or pass it to addTypeHandler().${hint}`,
    );
  }

  forType(type: ValueType): Codec | undefined {
    if (type.kind === 'enum') return this.#byType.get(type.name);
    if (type.kind === 'unknown') return this.#byType.get(simpleName(type.unresolved ?? ''));
    if (type.kind !== 'object') return this.#byType.get(SCALAR_CLASSES[type.kind]);
    const own = this.#byType.get(type.class?.value) ?? this.#byType.get(type.name);
    return own ?? (decimalClassOf(type) && DECIMAL_CODEC);
  }

  /** The handler for the value's class, or for the nearest base class that has one. */
  forValue(value: unknown): Codec | undefined {
    if (!this.hasMappedTypes) return undefined;
    let prototype = Object.getPrototypeOf(value) as object | null;
    for (; prototype; prototype = Object.getPrototypeOf(prototype) as object | null) {
      const codec = this.#byType.get(prototype.constructor);
      if (codec) return codec;
    }
    return undefined;
  }
}
