import type { DeclaredParameter, MethodDeclaration } from '../../declarations/declared-type';
import { PageRequest, type ResultHandler, RowBounds } from '../paging';
import { MethodArguments } from '../sql/call-values';

/** A method's arguments: those for the SQL, and those that steer the call. */
interface CallArguments {
  readonly parameter: MethodArguments;
  readonly rowBounds?: RowBounds;
  readonly pageRequest?: PageRequest;
  readonly resultHandler?: ResultHandler<never>;
}

export type ArgumentsReader = (args: unknown[]) => CallArguments;

type Role = DeclaredParameter['role'];

function roleOfValue(value: unknown): Role {
  if (value instanceof RowBounds) return 'rowBounds';
  if (value instanceof PageRequest) return 'pageRequest';
  return typeof value === 'function' ? 'resultHandler' : undefined;
}

/** `isTyped` is false for a method from `@Mapper({ methods })`, whose arguments show their roles only by their values. */
export function argumentsReader({ parameters }: MethodDeclaration, isTyped: boolean): ArgumentsReader {
  const names = parameters.filter(({ role }) => !role).map(({ name }) => name);
  const restAt = parameters.findIndex(({ rest }) => rest);
  if (isTyped && names.length === parameters.length && restAt < 0) {
    return (args) => ({
      parameter: new MethodArguments(names, args.length === names.length ? args : names.map((_, at) => args[at])),
    });
  }
  return (args) => {
    const steering: Partial<Record<NonNullable<Role>, unknown>> = {};
    const given: string[] = [];
    const values: unknown[] = [];
    const count = isTyped ? parameters.length : Math.max(parameters.length, args.length);
    for (let at = 0; at < count; at++) {
      const value = at === restAt ? args.slice(at) : args[at];
      const role = isTyped ? parameters[at]!.role : roleOfValue(value);
      if (role) steering[role] = value ?? undefined;
      else if (parameters[at] || parameters.length === 0) {
        given.push(parameters[at]?.name ?? `param${at + 1}`);
        values.push(value);
      }
    }
    const isAsDeclared = given.length === names.length && given.every((name, at) => name === names[at]);
    return {
      ...(steering as Omit<CallArguments, 'parameter'>),
      parameter: new MethodArguments(isAsDeclared ? names : given, values),
    };
  };
}
