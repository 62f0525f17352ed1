// Which methods of a Java mapper can be carried over. The others are listed.
import { isTableMethod } from '../../../mapper/table/table-statements';
import { collectProblems, groupBy, type Problem } from '../../../support';
import {
  annotationName,
  type MapperMethod,
  methodsOf,
  namespaceOf,
  resolveMethod,
  STATEMENT_ANNOTATION,
} from '../../java/interfaces';
import type { JavaClass } from '../../java/syntax';
import { NO_METHOD } from '../infer-mappers';
import type { PortContext } from './context';
import { type Decorator, decoratorsOf } from './decorators';
import { formOf } from './type-forms';

export interface PortedMethod extends MapperMethod {
  readonly decorators: readonly Decorator[];
  /** The id of its statement in XML, if it has none in a decorator. */
  readonly statementId: string | undefined;
  /** How many parameters it has in its shortest overload. */
  readonly required: number;
}

export interface MapperPlace {
  readonly source: JavaClass;
  /** Where its statements are looked for. */
  readonly namespaces: readonly string[];
  readonly isTable: boolean;
  readonly hasStatement: (id: string) => boolean;
}

function obstacleOf(method: MapperMethod, place: MapperPlace, { names }: PortContext): string | undefined {
  const { name } = method.declaration;
  const annotations = method.annotations.map(annotationName);
  const provider = annotations.find((each) => each.includes('Provider'));
  const wrapper = method.parameters.find(({ type }) => formOf(type, names).kind === 'wrapper');
  if (provider) return `its SQL comes from a @${provider}`;
  if (wrapper) return `it takes a ${wrapper.type.name}`;
  if (NO_METHOD.includes(name)) return 'a class cannot have a method of that name';
  if (place.isTable && isTableMethod(name)) return 'BaseMapper has another method of that name';
  const isAnnotated = annotations.some((each) => STATEMENT_ANNOTATION.test(each) || each === 'Flush');
  if (isAnnotated || place.namespaces.some((namespace) => place.hasStatement(`${namespace}.${name}`))) return undefined;
  const isOutOfReach = place.hasStatement(`${namespaceOf(method.owner)}.${name}`);
  return isOutOfReach
    ? `${place.source.name} cannot extend a second class for it`
    : 'no XML that was read has its statement';
}

/** One name has one method: the longest, of which the parameters that a shorter overload lacks are optional. */
function mergeOverloads(overloads: readonly PortedMethod[], { remark }: PortContext): PortedMethod {
  const [longest, ...others] = overloads.toSorted((a, b) => b.parameters.length - a.parameters.length);
  const kept = longest!;
  const isStart = ({ parameters, returns }: PortedMethod): boolean =>
    returns.name === kept.returns.name &&
    parameters.every(
      ({ name, type }, at) => name === kept.parameters[at]!.name && type.name === kept.parameters[at]!.type.name,
    );
  for (const { owner, declaration } of others.filter((other) => !isStart(other))) {
    const reason = `an overload of the method in line ${kept.declaration.origin.line}`;
    remark('manual', declaration.origin, `${owner.name}.${declaration.name}: ${reason}`);
  }
  const decorators = [kept, ...others].find(({ statementId }) => statementId === undefined)?.decorators;
  const required = Math.min(...[kept, ...others.filter(isStart)].map(({ parameters }) => parameters.length));
  return { ...kept, required, ...(decorators && { decorators, statementId: undefined }) };
}

export function selectMethods(place: MapperPlace, context: PortContext): PortedMethod[] {
  const { names, remark } = context;
  const all = methodsOf(place.source, names);
  const isAnnotated = (name: string): boolean =>
    all.some(
      ([other]) =>
        other.name === name && other.annotations.some((each) => STATEMENT_ANNOTATION.test(annotationName(each))),
    );
  const carried = all.flatMap(([declaration, type]): PortedMethod[] => {
    const { name, origin, hasBody } = declaration;
    const label = `${type.name}.${name}`;
    if (hasBody) {
      remark('body', origin, label);
      return [];
    }
    const problems: Problem[] = [];
    const ported = collectProblems(problems, () => {
      const method = resolveMethod(declaration, type, names);
      // An overload shares the statement that another one's annotation defines.
      const obstacle = obstacleOf(method, isAnnotated(name) ? { ...place, hasStatement: () => true } : place, context);
      if (obstacle) return void problems.push({ ...origin, message: obstacle });
      const decorators = decoratorsOf(declaration, method.annotations, method.owner, context);
      const statementId = place.namespaces.map((namespace) => `${namespace}.${name}`).find(place.hasStatement);
      const isDecorated = decorators.some((decorator) => STATEMENT_ANNOTATION.test(decorator.name));
      return { ...method, decorators, statementId: isDecorated ? undefined : (statementId ?? ''), required: 0 };
    });
    for (const problem of problems) remark('manual', problem, `${label}: ${problem.message}`);
    return ported ? [ported] : [];
  });
  return [...groupBy(carried, ({ declaration }) => declaration.name).values()].map((each) =>
    mergeOverloads(each, context),
  );
}
