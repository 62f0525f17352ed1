import type { Class } from '../../support/class';
import { type CallTrail, captureTrail } from './call-trail';
import { checkMapperOptions } from './check-mapper-options';

/** What `@Mapper({ methods })` says of one method, in place of a TypeScript declaration. */
export interface MapperMethod {
  /** The names by which the statement reaches the arguments. */
  readonly params?: readonly string[];
  /** The form of the result. The default is `many` for a select and `count` for a write. */
  readonly returns?: 'many' | 'optional' | 'one' | 'map' | 'cursor' | 'page' | 'count' | 'boolean' | 'void';
}

/** The options of `@Mapper`. */
export interface MapperOptions {
  /** The XML namespace. By default it is the one whose last segment is the class's name. */
  readonly namespace?: string;
  /** Declares the methods, for plain JavaScript. The class's source is then not read. */
  readonly methods?: Readonly<Record<string, MapperMethod>>;
}

/** @internal */
export interface MapperDecoration extends MapperOptions {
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
export function decorationOf(type: object): MapperDecoration | undefined {
  return decorations.get(type);
}

/** @internal */
export function isDecoratedMapper(type: unknown): type is Class {
  return typeof type === 'function' && decorations.has(type);
}
