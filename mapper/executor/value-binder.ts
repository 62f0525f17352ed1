import { types } from 'node:util';
import { boundBytes } from '../../database/bits';
import { digitsOfDecimal } from '../../database/decimal';
import { TypedValue } from '../../database/query';
import { located, messageOf } from '../../support';
import type { ParameterMapping } from '../definitions';
import { BindingError } from '../errors';
import type { BoundSql } from '../sql/bound-sql';
import type { DeclaredValues } from '../sql/declared-values';
import { itemOf } from '../sql/signature';
import { datePart } from '../types/built-in-handlers';
import type { Convert } from '../types/conversion';
import { UNKNOWN } from '../types/java-types';
import { Mismatch, mismatch } from '../types/mismatch';
import type { TypeSystem } from '../types/type-system';

const asDecimal: Convert = (value) => (typeof value === 'string' ? new TypedValue('decimal', value) : value);

/** The JDBC types that say something that a JavaScript value does not. */
const BY_JDBC_TYPE = new Map<string | undefined, Convert>([
  ['DATE', datePart('date')],
  ['TIME', datePart('time')],
  ['DECIMAL', asDecimal],
  ['NUMERIC', asDecimal],
]);

interface Writer {
  readonly byHandler: Convert | undefined;
  readonly byJdbcType: Convert | undefined;
}

/** Turns the values of a statement's `#{}` into what the driver binds. */
export class ValueBinder {
  readonly #statementId: string;
  readonly #types: TypeSystem;
  readonly #declared: DeclaredValues | undefined;
  readonly #writers = new WeakMap<ParameterMapping, Writer | null>();

  constructor(statementId: string, types: TypeSystem, declared: DeclaredValues | undefined) {
    this.#statementId = statementId;
    this.#types = types;
    this.#declared = declared;
  }

  /** Null when the value's own type decides. Throws for an unknown type handler. */
  writerFor(mapping: ParameterMapping): Writer | null {
    let writer = this.#writers.get(mapping);
    if (writer === undefined) {
      writer = this.#compile(mapping);
      this.#writers.set(mapping, writer);
    }
    return writer;
  }

  bind(bound: BoundSql): unknown[] {
    const { values, mappings } = bound;
    return values.map((value, index) => (value == null ? null : this.#convert(value, mappings[index])));
  }

  #compile(mapping: ParameterMapping): Writer | null {
    if (mapping.mode === 'OUT') return null;
    const needsType = mapping.typeHandler !== undefined || this.#types.hasDefaultHandlers;
    const declared =
      mapping.declared ?? (needsType && this.#declared ? itemOf(this.#declared.typeOf(mapping)) : UNKNOWN);
    const { type, codec } = this.#types.targetFor(mapping, declared);
    const byHandler = codec?.writer?.(type);
    const byJdbcType = BY_JDBC_TYPE.get(mapping.jdbcType);
    return byHandler || byJdbcType ? { byHandler, byJdbcType } : null;
  }

  #convert(value: unknown, mapping: ParameterMapping | undefined): unknown {
    try {
      const writer = mapping && this.writerFor(mapping);
      // A value with no mapping is ours or a plugin's, such as the size of a page.
      const byValue = mapping || typeof value === 'object';
      const handler =
        writer?.byHandler ?? (byValue ? this.#types.handlers.forValue(value)?.writer?.(UNKNOWN) : undefined);
      const handled = handler ? (handler(value) ?? null) : value;
      const written = writer?.byJdbcType ? writer.byJdbcType(handled) : handled;
      return typeof written === 'object' && written !== null ? bindable(written) : written;
    } catch (error) {
      const message = `${this.#statementId} cannot bind #{${mapping?.property ?? '?'}}: ${reasonOf(error, value)}.`;
      throw new BindingError(
        mapping ? located(mapping.origin, message) : message,
        error instanceof Mismatch ? undefined : { cause: error },
      );
    }
  }
}

/** A conversion begins its complaint with the value, which may be a secret when it is a caller's. */
function reasonOf(error: unknown, value: unknown): string {
  const reason = messageOf(error);
  const shown = mismatch(value, '').message;
  return error instanceof Mismatch && reason.startsWith(shown) ? `the value ${reason.slice(shown.length)}` : reason;
}

function bindable(value: object): unknown {
  if (types.isSet(value)) return [...value];
  if (value instanceof TypedValue || Array.isArray(value) || types.isDate(value)) return value;
  if (types.isUint8Array(value)) return boundBytes(value);
  const digits = digitsOfDecimal(value);
  if (digits !== undefined) return new TypedValue('decimal', digits);
  const kind = (value.constructor as { name?: string } | undefined)?.name ?? 'Object';
  throw new Mismatch(
    `SQL has no value for this ${kind}. Name one of its properties, add typeHandler=JsonTypeHandler, or register a TypeHandler`,
  );
}
