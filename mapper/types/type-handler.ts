import type { Class } from '../../support';

/** Converts between a type of yours and a column's value. Neither method is given null. */
export abstract class TypeHandler<T = unknown> {
  /** Gives what to bind: a string, number, bigint, boolean, Date, Buffer or null. */
  abstract toDatabase(value: T): unknown;

  /** Takes the column's value as a field with no declared type would hold it. */
  abstract fromDatabase(value: unknown): T;
}

const mappedTypes = new WeakMap<object, readonly (Class | string)[]>();

/**
 * Makes a type handler the default for these types, so that no mapping has to name it.
 * An interface or an enum is given by its name.
 */
export function MappedTypes(...types: (Class | string)[]): (handler: Class<TypeHandler>) => void {
  return (handler) => void mappedTypes.set(handler, types);
}

export function mappedTypesOf(handler: TypeHandler): readonly (Class | string)[] {
  return mappedTypes.get(handler.constructor) ?? [];
}

/** Whether a class extends or implements `TypeHandler`. */
export function isTypeHandlerClass(type: Class): type is Class<TypeHandler> {
  const prototype = type.prototype as Partial<TypeHandler> | undefined;
  return typeof prototype?.toDatabase === 'function' && typeof prototype.fromDatabase === 'function';
}
