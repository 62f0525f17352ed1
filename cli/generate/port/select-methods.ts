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
  /** The id of its statement in XML, if it has one there. */
  readonly statementId: string | undefined;
  /** How many parameters it has in its shortest overload. */
  readonly required: number;
  /** It has the name of one of BaseMapper's methods. */
  readonly hidesBase: boolean;
}

export interface MapperPlace {
  readonly source: JavaClass;
  /** Where its statements are looked for. */
  readonly namespaces: readonly string[];
  readonly isTable: boolean;
  readonly hasStatement: (id: string) => boolean;
}

function obstacleOf(method: MapperMethod, { names }: PortContext): string | undefined {
  const provider = method.annotations.map(annotationName).find((each) => each.includes('Provider'));
  const wrapper = method.parameters.find(({ type }) => formOf(type, names).kind === 'wrapper');
  if (method.declaration.isGarbled) return 'its declaration has a syntax error';
  if (provider) return `its SQL comes from a @${provider}`;
  if (wrapper) return `it takes a ${wrapper.type.name}`;
  return NO_METHOD.includes(method.declaration.name) ? 'a class cannot have a method of that name' : undefined;
}

const isDecorated = ({ decorators }: Pick<PortedMethod, 'decorators'>): boolean =>
  decorators.some(({ name }) => STATEMENT_ANNOTATION.test(name) || name === 'Flush');

/** A method with no statement would stop start-up. */
function isRunnable(method: PortedMethod, place: MapperPlace, { remark }: PortContext): boolean {
  const { owner, declaration, statementId } = method;
  if (statementId !== undefined || isDecorated(method)) return true;
  const isOutOfReach = place.hasStatement(`${namespaceOf(owner)}.${declaration.name}`);
  const reason = isOutOfReach
    ? `${place.source.name} cannot extend a second class for it`
    : 'no XML that was read has its statement';
  remark('manual', declaration.origin, `${owner.name}.${declaration.name}: ${reason}`);
  return false;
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
  // Overloads share the statement that one of them defines.
  const { decorators } = [kept, ...others].find(isDecorated) ?? kept;
  const required = Math.min(...[kept, ...others.filter(isStart)].map(({ parameters }) => parameters.length));
  return { ...kept, required, decorators };
}

export function selectMethods(place: MapperPlace, context: PortContext): PortedMethod[] {
  const { names, remark } = context;
  const carried = methodsOf(place.source, names).flatMap(([declaration, type]): PortedMethod[] => {
    const { name, origin, hasBody } = declaration;
    const label = `${type.name}.${name}`;
    if (hasBody) {
      remark('body', origin, label);
      return [];
    }
    const problems: Problem[] = [];
    const ported = collectProblems(problems, () => {
      const method = resolveMethod(declaration, type, names);
      const obstacle = obstacleOf(method, context);
      if (obstacle) return void problems.push({ ...origin, message: obstacle });
      // MyBatis ignores a @MapKey on a method that returns no map.
      const decorators = decoratorsOf(declaration, method.annotations, method.owner, context).filter(
        (decorator) => decorator.name !== 'MapKey' || formOf(method.returns, names).kind === 'map',
      );
      const statementId = place.namespaces.map((namespace) => `${namespace}.${name}`).find(place.hasStatement);
      return { ...method, decorators, statementId, required: 0, hidesBase: place.isTable && isTableMethod(name) };
    });
    for (const problem of problems) remark('manual', problem, `${label}: ${problem.message}`);
    return ported ? [ported] : [];
  });
  return [...groupBy(carried, ({ declaration }) => declaration.name).values()]
    .map((each) => mergeOverloads(each, context))
    .filter((method) => isRunnable(method, place, context));
}
