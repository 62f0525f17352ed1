import { didYouMean } from '../../support';
import { fieldReader } from '../expression/properties';
import { ExpressionError, kindOf } from '../expression/values';
import type { SqlContext } from './parsed-node';

/** The arguments of a mapper method, as a statement's parameter. `names` is one array for all calls of the method. */
export class MethodArguments {
  constructor(
    readonly names: readonly string[],
    readonly values: readonly unknown[],
    /** Set before a plugin gets the arguments: those of the caller's values that are not of their declared types. */
    public strays?: ReadonlySet<unknown>,
  ) {}
}

const NO_NAMES: readonly string[] = [];
/** What a lone array or set is called, besides its own name. */
export const COLLECTION_NAMES = ['list', 'array', 'collection'];

/** What the names of a statement stand for in one call. */
export class CallValues {
  /** `several` arguments, or the kind of the only one. A `handled` object is one that a type handler takes whole. */
  readonly shape: 'several' | 'scalar' | 'handled' | 'object' | 'map' | 'collection';
  /** The only argument, or the array of them all. */
  readonly value: unknown;
  /** The declared names of a mapper method's arguments. */
  readonly names: readonly string[];
  /** The values of `<bind>` and `<foreach>` names by slot; undefined while a name is not bound. */
  readonly locals: unknown[] = [];
  readonly #arguments: MethodArguments | undefined;

  constructor(parameter: unknown, context: Pick<SqlContext, 'isScalar'>) {
    const isMethod = parameter instanceof MethodArguments;
    this.#arguments = isMethod ? parameter : undefined;
    this.names = isMethod ? parameter.names : NO_NAMES;
    if (isMethod && parameter.names.length > 1) {
      this.value = parameter.values;
      this.shape = 'several';
    } else {
      this.value = (isMethod ? parameter.values[0] : parameter) ?? null;
      this.shape = shapeOf(this.value, context);
    }
  }

  /** Whether a value that is not as declared came from the method's caller. A session, a row or a plugin promised nothing. */
  isFromCaller(value: unknown): boolean {
    return this.#arguments !== undefined && (this.#arguments.strays?.has(value) ?? true);
  }
}

function shapeOf(value: unknown, context: Pick<SqlContext, 'isScalar'>): CallValues['shape'] {
  const kind = kindOf(value);
  if (kind === 'list' || kind === 'set') return 'collection';
  if (kind === 'object') return context.isScalar(value as object) ? 'handled' : kind;
  return kind === 'map' ? kind : 'scalar';
}

/** `param1` and `arg0` both name the first argument. */
export function positionOf(name: string): number {
  const [, prefix, number] = /^(param|arg)(\d+)$/.exec(name) ?? [];
  return prefix ? Number(number) - (prefix === 'param' ? 1 : 0) : -1;
}

function unknownName(name: string, names: readonly string[]): ExpressionError {
  return new ExpressionError(`There is no parameter ${name}; there are ${names.join(', ')}.${didYouMean(name, names)}`);
}

function wholeParameter({ shape, names, value }: CallValues): unknown {
  if (shape !== 'several') return value;
  return new Map(names.map((name, index) => [name, (value as unknown[])[index] ?? null]));
}

/** Reads a name from the call's parameter. */
export function parameterReader(name: string): (call: CallValues) => unknown {
  if (name === '_parameter') return wholeParameter;
  const readField = fieldReader(name);
  const position = positionOf(name);
  const namesCollection = COLLECTION_NAMES.includes(name);
  const namesArgument = ({ names }: CallValues): boolean => names.length > 0 && (position === 0 || names[0] === name);

  return (call) => {
    const { value, names } = call;
    switch (call.shape) {
      case 'scalar':
        return value;
      case 'object':
      case 'handled': {
        const field = readField(value as object);
        if (field !== undefined) return field;
        return call.shape === 'handled' || namesArgument(call) ? value : null;
      }
      case 'map': {
        const map = value as Map<unknown, unknown>;
        return namesArgument(call) && !map.has(name) ? map : (map.get(name) ?? null);
      }
      case 'collection':
        if (namesCollection || namesArgument(call)) return value;
        throw unknownName(name, [...names, ...COLLECTION_NAMES]);
      case 'several': {
        const declared = names.indexOf(name);
        const index = declared < 0 ? position : declared;
        if (index < 0 || index >= names.length) throw unknownName(name, names);
        return (value as unknown[])[index] ?? null;
      }
    }
  };
}
