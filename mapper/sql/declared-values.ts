// Holds the values that a statement reads to the types that its method declares.
import type { DeclaredType } from '../../declarations/declared-type';
import type { ParameterMapping } from '../definitions';
import type { Expression } from '../expression/expression';
import { elementsOf, isPlainObject, kindOf } from '../expression/values';
import { UNKNOWN } from '../types/java-types';
import { asDeclared, type EnumType, isHeld, memberFor, notAMember, notAsDeclared, primitiveOf } from './as-declared';
import type { CallValues } from './call-values';
import type { ComputedParameter, ParsedExpression, ParsedNode, ParsedText } from './parsed-node';
import type { Scope, Target } from './paths';
import { RawSql } from './raw-sql';
import { BodyReads, type Reference } from './references';
import { isSingle, itemOf, type Signature } from './signature';

type Read = (call: CallValues, element?: unknown) => unknown;

function isNullTest({ parent }: Reference): boolean {
  if (parent?.kind !== 'binary' || (parent.operator !== '==' && parent.operator !== '!=')) return false;
  return [parent.left, parent.right].some((side) => side.kind === 'literal' && side.value === null);
}

/** The items of a list or a set, or else the value alone. */
export function itemsIn(value: unknown): readonly unknown[] {
  const kind = kindOf(value);
  return kind === 'list' || kind === 'set' ? elementsOf(value) : [value];
}

function requireMembers(value: unknown, type: DeclaredType, call: CallValues, takesBlank: boolean): void {
  const members = itemOf(type) as EnumType;
  for (const item of itemsIn(value)) {
    const isFree = item == null || item instanceof RawSql || (item === '' && takesBlank) || !call.isFromCaller(item);
    if (!isFree && memberFor(item, members) === undefined) throw notAMember(members);
  }
}

/** Serves all bodies of one statement: one for each way to read it, and each text of a provider. */
export class DeclaredValues {
  readonly signature: Signature;
  // Start-up makes one of these for every statement, so the maps wait until there is something to keep.
  #types: WeakMap<ParameterMapping | Expression, DeclaredType> | undefined;
  #scopes: WeakMap<ParsedExpression | ComputedParameter, Scope> | undefined;
  /** The expressions whose text ends up in a `${}`; `whole` when there is nothing more in it. */
  #inserted: WeakMap<Expression, 'whole' | 'part'> | undefined;

  constructor(signature: Signature) {
    this.signature = signature;
  }

  /** Looks up the types of all that a body reads. */
  learn(nodes: readonly ParsedNode[]): void {
    const { references, scopes } = new BodyReads(nodes);
    this.#types ??= new WeakMap();
    this.#scopes ??= new WeakMap();
    this.#inserted ??= new WeakMap();
    for (const reference of references) {
      const key = reference.mapping ?? reference.expression;
      if (key && !isNullTest(reference)) this.#types.set(key, this.#typeAt(reference, !reference.mapping));
    }
    for (const [place, scope] of scopes) {
      this.#scopes.set(place, scope);
      if ('pieces' in place) continue;
      for (const { expression } of scope.sourcesOf(place.expression)) {
        this.#inserted.set(expression, expression === place.expression ? 'whole' : 'part');
      }
    }
  }

  /** The same for the `#{}` that a call has made at a place. */
  learnText(text: ParsedText, place: ParsedExpression | ComputedParameter): void {
    const scope = this.#scopes?.get(place);
    for (const part of text) {
      if (!scope || part.kind !== 'parameter' || part.parameter.kind !== 'fixed') continue;
      this.#types?.set(part.parameter.mapping, this.#typeAt(scope.targetOfParameter(part.parameter), false));
    }
  }

  typeOf(read: ParameterMapping | Expression): DeclaredType {
    return this.#types?.get(read) ?? UNKNOWN;
  }

  /** The enums and unions of literals whose members can end up in a `${}`. */
  enumsIn(substitution: ParsedExpression): EnumType[] {
    const sources = this.#scopes?.get(substitution)?.sourcesOf(substitution.expression) ?? [];
    return sources.map(({ expression }) => itemOf(this.typeOf(expression))).filter((type) => type.kind === 'enum');
  }

  /** Makes the reader of a `#{}` give its declared type. */
  binding(mapping: ParameterMapping, read: Read): Read {
    const type = this.typeOf(mapping);
    if (!isHeld(itemOf(type))) return read;
    const primitive = primitiveOf(type);
    return (call) => {
      const value = read(call);
      return typeof value === primitive ? value : this.#toBind(value, type, call);
    };
  }

  /** The same for a part of an expression. Otherwise `token != ''` would drop its condition for a 0. */
  operand(node: Expression, read: Read): Read {
    const type = this.typeOf(node);
    const inserted = this.#inserted?.get(node);
    const takesMembers = inserted !== undefined && itemOf(type).kind === 'enum';
    const primitive = takesMembers ? undefined : primitiveOf(type);
    if (!takesMembers && !isHeld(type)) return read;
    return (call, element) => {
      const value = read(call, element);
      if (typeof value === primitive || value === null) return value;
      if (takesMembers) requireMembers(value, type, call, inserted === 'part');
      // A blank field of a form is what tests look for.
      if (value === '' || !isHeld(type) || !call.isFromCaller(value)) return value;
      const converted = this.convert(value, type);
      // The `01` of `log_${month}` keeps its zero.
      return inserted === 'whole' ? value : converted;
    };
  }

  /** Gives a value as a scalar type, or throws. */
  convert(value: unknown, type: DeclaredType): unknown {
    const converted = asDeclared(value, type);
    if (converted !== undefined) return converted;
    const isHandled = kindOf(value) === 'object' && !isPlainObject(value) && this.signature.handlers.forValue(value);
    if (isHandled || value instanceof RawSql) return value;
    throw type.kind === 'enum' ? notAMember(type) : notAsDeclared(value, type);
  }

  #toBind(value: unknown, type: DeclaredType, call: CallValues): unknown {
    if (value == null) return value;
    if (type.kind === 'array' || type.kind === 'set') return this.#toBindAll(value, type.element, call);
    return call.isFromCaller(value) ? this.convert(value, type) : this.#asText(value, type, call);
  }

  #toBindAll(value: unknown, element: DeclaredType, call: CallValues): unknown {
    const items = itemsIn(value);
    // `in (#{ids})` takes one value too, and PostgreSQL an array as text.
    const isArrayText = typeof value === 'string' && value.startsWith('{') && value.endsWith('}');
    if (items[0] === value) return isArrayText ? value : this.#toBind(value, element, call);
    const primitive = primitiveOf(element);
    if (items.every((item) => typeof item === primitive)) return value;
    const converted = items.map((item) => this.#toBind(item, element, call));
    return Array.isArray(value) ? converted : new Set(converted);
  }

  /** Nothing was promised of this value, so it is bound as it is; but MySQL would find a 0 equal to nearly any text. */
  #asText(value: unknown, type: DeclaredType, { shape }: CallValues): unknown {
    const { lone } = this.signature;
    const isOtherParameter = lone !== undefined && isSingle(lone.type) && shape !== 'scalar';
    if (primitiveOf(type) !== 'string' || isOtherParameter) return value;
    if (typeof value === 'boolean') return String(Number(value));
    return typeof value === 'number' || typeof value === 'bigint' ? String(value) : value;
  }

  #typeAt(target: Target, inExpression: boolean): DeclaredType {
    const found = this.signature.follow(target, inExpression);
    return 'reason' in found || target.viaGetter ? UNKNOWN : found.type;
  }
}
