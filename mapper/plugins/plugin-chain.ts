import { types } from 'node:util';
import type { Dialect } from '../../database/dialect';
import { ExecutorError } from '../errors';
import type { RowBounds } from '../paging';
import type { BoundSql } from '../sql/bound-sql';
import { MethodArguments } from '../sql/call-values';
import { straysIn } from '../sql/stray-values';
import type { MappedStatement } from '../statements/mapped-statement';
import {
  GIVES,
  type InterceptionPoint,
  type InterceptionPoints,
  type Interceptor,
  type Invocation,
  type InvocationArguments,
  pointsOf,
} from './interceptor';

/** One use of a statement, on its way to the database. */
export interface Call<S extends MappedStatement> {
  readonly statement: S;
  readonly parameter: unknown;
  /** Of the database that it goes to. */
  readonly dialect: Dialect;
  /** Absent until it is needed, so that a plugin can fill in the parameter first. */
  readonly boundSql?: BoundSql;
  readonly rowBounds?: RowBounds;
}

/** A configuration's plugins. As in MyBatis, the one added last is the outermost. */
export class PluginChain {
  readonly #byPoint = new Map<InterceptionPoint, Interceptor[]>();

  constructor(interceptors: readonly Interceptor[]) {
    for (const interceptor of interceptors) {
      for (const point of new Set(pointsOf(interceptor))) {
        this.#byPoint.set(point, [interceptor, ...(this.#byPoint.get(point) ?? [])]);
      }
    }
  }

  wraps(point: InterceptionPoint): boolean {
    return this.#byPoint.has(point);
  }

  /** Runs `step` inside the plugins that wrap `point`. */
  run<P extends InterceptionPoint, S extends MappedStatement>(
    point: P,
    start: Call<S>,
    step: (call: Call<S>) => InterceptionPoints[P] | Promise<InterceptionPoints[P]>,
  ): Promise<InterceptionPoints[P]> {
    const interceptors = this.#byPoint.get(point) ?? [];
    const enter = async (depth: number, call: Call<S>): Promise<InterceptionPoints[P]> => {
      const interceptor = interceptors[depth];
      if (!interceptor) return step(call);
      const result = await interceptor.intercept(invocationOf(point, call, (next) => enter(depth + 1, next)));
      if (GIVES[point](result)) return result as InterceptionPoints[P];
      throw new ExecutorError(
        `The plugin ${interceptor.constructor.name} gave no usable result for ${point} of ${call.statement.id}. Return what invocation.proceed() gives, or a value of that kind.`,
      );
    };
    return enter(0, start);
  }
}

function invocationOf<P extends InterceptionPoint, S extends MappedStatement>(
  point: P,
  call: Call<S>,
  proceed: (call: Call<S>) => Promise<InterceptionPoints[P]>,
): Invocation<P> {
  const { statement, dialect, rowBounds } = call;
  const parameter = parameterForPlugin(call.parameter);
  let { boundSql } = call;
  return {
    point,
    statement,
    rowBounds,
    get parameter() {
      noteStrays(call);
      return parameter;
    },
    get boundSql() {
      boundSql ??= statement.render(call.parameter, dialect.syntax);
      return boundSql;
    },
    proceed(changes: Partial<InvocationArguments> = {}) {
      const replaces = 'parameter' in changes;
      if (replaces) noteStrays(call);
      return proceed({
        statement,
        dialect,
        parameter: replaces ? parameterFromPlugin(call.parameter, changes.parameter) : call.parameter,
        // What this plugin merely looked at is rendered again: it may have changed the parameter since.
        boundSql: changes.boundSql ?? (replaces ? undefined : call.boundSql),
        rowBounds: 'rowBounds' in changes ? changes.rowBounds : rowBounds,
      });
    },
  };
}

/** A plugin may put values of any type into the parameter. Only the caller's are held to the declared types. */
function noteStrays({ statement: { signature }, parameter }: Call<MappedStatement>): void {
  if (!signature || !(parameter instanceof MethodArguments)) return;
  parameter.strays ??= straysIn(signature.parameters, parameter.values);
}

function parameterForPlugin(parameter: unknown): unknown {
  if (!(parameter instanceof MethodArguments)) return parameter;
  const { names, values } = parameter;
  return names.length <= 1
    ? (values[0] ?? null)
    : Object.freeze(Object.fromEntries(names.map((name, at) => [name, values[at]])));
}

function parameterFromPlugin(original: unknown, replacement: unknown): unknown {
  if (!(original instanceof MethodArguments) || original.names.length === 0) return replacement;
  if (original.names.length === 1) return new MethodArguments(original.names, [replacement], original.strays);
  const entries = types.isMap(replacement) ? [...replacement] : Object.entries(replacement ?? {});
  return new MethodArguments(
    entries.map(([name]) => String(name)),
    entries.map(([, value]) => value as unknown),
    original.strays,
  );
}
