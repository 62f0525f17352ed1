import { type Class, ConfigurationError, didYouMean } from '../../support';
import type { StatementKind } from '../definitions';
import type { RowBounds } from '../paging';
import { BoundSql } from '../sql/bound-sql';

/** The steps of a call that a plugin can wrap, and what each gives. */
export interface InterceptionPoints {
  /** A select, with its caches and nested selects. */
  'Executor.query': unknown[];
  'Executor.queryCursor': AsyncIterable<unknown>;
  /** An insert, update or delete, with its keys. Gives the count. */
  'Executor.update': number;
  /** Gives the SQL that is sent. */
  'StatementHandler.prepare': BoundSql;
  /** Gives the values that are bound, after type handlers. */
  'ParameterHandler.setParameters': unknown[];
  /** Gives the results made from the rows; for a cursor, from each chunk of them. */
  'ResultSetHandler.handleResultSets': unknown[];
}

export type InterceptionPoint = keyof InterceptionPoints;

/** The parts of a call that a plugin can replace. */
export interface InvocationArguments {
  /** A method's lone argument, or an object with its arguments by name. Replacing it renders the SQL again. */
  readonly parameter: unknown;
  readonly boundSql: BoundSql;
  readonly rowBounds: RowBounds | undefined;
}

/** One step of one call. */
export interface Invocation<P extends InterceptionPoint = InterceptionPoint> extends InvocationArguments {
  readonly point: P;
  readonly statement: { readonly id: string; readonly kind: StatementKind };
  /** Runs the step, and the plugins inside this one. */
  proceed(changes?: Partial<InvocationArguments>): Promise<InterceptionPoints[P]>;
}

/** A plugin. `@Intercepts` says which steps it wraps. */
export abstract class Interceptor {
  /** Gives the step's result, usually by way of `invocation.proceed()`. */
  abstract intercept(invocation: Invocation): unknown;

  /** Takes the `<property>` elements of a `<plugin>` in mybatis-config.xml. */
  setProperties?(properties: Readonly<Record<string, string>>): void;
}

/** Whether a plugin's result is usable. */
export const GIVES: Record<InterceptionPoint, (result: unknown) => boolean> = {
  'Executor.query': Array.isArray,
  'Executor.queryCursor': (result) => Symbol.asyncIterator in Object(result),
  'Executor.update': (result) => typeof result === 'number',
  'StatementHandler.prepare': (result) => result instanceof BoundSql,
  'ParameterHandler.setParameters': Array.isArray,
  'ResultSetHandler.handleResultSets': Array.isArray,
};

const POINTS = Object.keys(GIVES);

const intercepted = new WeakMap<object, readonly InterceptionPoint[]>();

/** Marks a class as a plugin, and names the steps that it wraps. */
export function Intercepts(...points: InterceptionPoint[]): (interceptor: Class<Interceptor>) => void {
  return (interceptor) => {
    const wrong = points.find((point) => !POINTS.includes(point));
    if (wrong !== undefined || points.length === 0) {
      const hint = typeof wrong === 'string' ? didYouMean(wrong, POINTS) : '';
      throw new ConfigurationError(
        `@Intercepts on ${interceptor.name} takes one or more of ${POINTS.join(', ')}.${hint}`,
      );
    }
    intercepted.set(interceptor, points);
  };
}

/** What `@Intercepts` says on a class or its nearest base class; nothing for a class that is no plugin. */
export function interceptedPoints(type: object | null): readonly InterceptionPoint[] | undefined {
  return type ? (intercepted.get(type) ?? interceptedPoints(Object.getPrototypeOf(type) as object | null)) : undefined;
}

export function pointsOf(interceptor: Interceptor): readonly InterceptionPoint[] {
  const points = interceptedPoints(interceptor.constructor);
  if (points && typeof interceptor.intercept === 'function') return points;
  const name =
    typeof interceptor === 'function' ? `The class ${(interceptor as () => void).name}` : interceptor.constructor.name;
  throw new ConfigurationError(
    `${name} is no plugin: pass an instance of a class that has @Intercepts and an intercept method.`,
  );
}
