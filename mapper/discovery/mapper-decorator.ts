import type { MethodDeclaration } from '../../declarations/declared-type';
import { type Class, ConfigurationError, didYouMean, type Origin } from '../../support';
import { UNKNOWN } from '../types/java-types';
import { type CallTrail, captureTrail } from './call-trail';

/** What `@Mapper({ methods })` says of one method, in place of a TypeScript declaration. */
export interface MapperMethod {
  /** The names by which the statement reaches the arguments. */
  readonly params?: readonly string[];
  /** The form of the result. The default is `many` for a select and `count` for a write. */
  readonly returns?: 'many' | 'optional' | 'one' | 'set' | 'map' | 'cursor' | 'page' | 'count' | 'boolean' | 'void';
}

/** The options of `@Mapper`. */
export interface MapperOptions {
  /** The XML namespace. By default it is the one whose last segment is the class's name. */
  readonly namespace?: string;
  /** Declares the methods, for plain JavaScript. The class's source is then not read. */
  readonly methods?: Readonly<Record<string, MapperMethod>>;
}

/** @internal */
interface MapperDecoration extends MapperOptions {
  readonly trail: CallTrail;
}

/** Enough to reach the class's file through a decorator of the user's own that wraps ours. */
const TRAIL_DEPTH = 5;

const decorations = new WeakMap<object, MapperDecoration>();

/** Marks a class as a mapper, whose abstract methods run the statements of the same names. */
export function Mapper(namespaceOrOptions: string | MapperOptions = {}): (type: Class) => void {
  const options = typeof namespaceOrOptions === 'string' ? { namespace: namespaceOrOptions } : namespaceOrOptions;
  checkMapperOptions(options);
  const trail = captureTrail(TRAIL_DEPTH);
  return (type) => {
    decorations.set(type, { ...options, trail });
  };
}

/** @internal */
export function mapperOptionsOf(type: object): MapperDecoration | undefined {
  return decorations.get(type);
}

/** @internal */
export function isDecoratedMapper(type: unknown): type is Class {
  return typeof type === 'function' && decorations.has(type);
}

/** The declarations that the `methods` option of `@Mapper` stands for. */
export function declareMethods(
  methods: Readonly<Record<string, MapperMethod>>,
  declaredIn: string,
  origin: Origin,
): MethodDeclaration[] {
  return Object.entries(methods).map(([name, { params = [], returns }]) => ({
    origin,
    name,
    declaredIn,
    parameters: params.map((parameter) => ({ name: parameter, type: UNKNOWN, optional: true })),
    returns,
    empty: 'null',
    row: UNKNOWN,
  }));
}

const RETURNS = ['many', 'optional', 'one', 'set', 'map', 'cursor', 'page', 'count', 'boolean', 'void'];

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function fail(message: string): never {
  throw new ConfigurationError(`@Mapper: ${message}`);
}

function checkKeys(object: object, known: readonly string[], place: string): void {
  const key = Object.keys(object).find((name) => !known.includes(name));
  if (key !== undefined) fail(`${place}${key} is unknown. Use ${known.join(' and ')}.${didYouMean(key, known)}`);
}

function checkMethod(place: string, method: unknown): void {
  if (!isRecord(method)) fail(`${place} must be an object such as { params: ['id'], returns: 'optional' }.`);
  checkKeys(method, ['params', 'returns'], `${place}.`);
  const { params = [], returns = 'many' } = method;
  if (!Array.isArray(params) || !params.every((name) => typeof name === 'string')) {
    fail(`${place}.params must be a list of names.`);
  }
  if (new Set(params).size < params.length) fail(`${place}.params has a name twice.`);
  if (typeof returns !== 'string' || !RETURNS.includes(returns)) {
    const suggestion = typeof returns === 'string' ? didYouMean(returns, RETURNS) : '';
    fail(`${place}.returns must be one of ${RETURNS.join(', ')}.${suggestion}`);
  }
}

/** Plain JavaScript has no compiler to catch these. */
export function checkMapperOptions(options: unknown): void {
  if (typeof options === 'function') fail(`write @Mapper() on ${options.name}, with parentheses.`);
  if (!isRecord(options)) fail('the argument must be a namespace or an options object.');
  checkKeys(options, ['namespace', 'methods'], '');
  const { namespace, methods = {} } = options;
  if (namespace !== undefined && (typeof namespace !== 'string' || namespace.trim() === '')) {
    fail('the namespace must be a name such as com.shop.OrderMapper.');
  }
  if (!isRecord(methods)) fail('methods must be an object with one entry for each method.');
  for (const [name, method] of Object.entries(methods)) checkMethod(`methods.${name}`, method);
}
