import type { Syntax } from '../../database/sql/syntax';
import type { BoundMapper, BoundMethod } from '../../mapper/binding/bind-mappers';
import type { Compilation } from '../../mapper/compilation';
import { mapperOptionsOf } from '../../mapper/discovery/mapper-decorator';
import { COUNT_SUFFIX } from '../../mapper/paging/select-page';
import type { ResultPlan } from '../../mapper/results/result-plan';
import { collectProblems, groupBy, type Problem, simpleName } from '../../support';
import { type ParsedStatement, parseStatements } from '../analysis/statement-body';
import { Signature } from '../../mapper/sql/signature';

/** `paginate` can page any list method. */
const mayBePaged = ({ returns = 'many' }: BoundMethod): boolean => returns === 'page' || returns === 'many';

/** A statement, and a method that calls it. */
export interface CheckedStatement {
  /** `OrderMapper.search`, for messages. */
  readonly name: string;
  readonly id: string;
  readonly statement: ParsedStatement;
  readonly mapper?: BoundMapper;
  readonly method?: BoundMethod;
  /** Absent when nothing is declared of its parameters. */
  readonly signature?: Signature;
  /** Absent for a write, and when start-up would reject the statement. */
  readonly plan: ResultPlan | undefined;
}

/** One for each method, and one for each statement that has none. */
export function subjectsOf(
  compilation: Compilation,
  syntax: Syntax | undefined,
  refused: Problem[],
): CheckedStatement[] {
  const uses = [...compilation.mappers.values()].flatMap((mapper) =>
    mapper.methods.map((method) => ({ mapper, method, id: compilation.statementIdOf(mapper, method) })),
  );
  const usesById = groupBy(uses, ({ id }) => id);

  return parseStatements(compilation, syntax, refused).flatMap((statement): CheckedStatement[] => {
    const { id, namespace, definition } = statement;
    const planFor = (method?: BoundMethod): ResultPlan | undefined => {
      if (definition.kind !== 'select') return undefined;
      return collectProblems([], () => compilation.statement(id).planFor(method?.row));
    };
    const paged = id.endsWith(COUNT_SUFFIX) ? usesById.get(id.slice(0, -COUNT_SUFFIX.length)) : undefined;
    const own = usesById.get(id);
    const callers = own ?? paged?.filter(({ method }) => mayBePaged(method)) ?? [];
    if (callers.length === 0) {
      const name = `${simpleName(namespace)}.${definition.id}`;
      return [{ name, id, statement, plan: planFor() }];
    }
    return callers.map(({ mapper, method }) => {
      // With `methods`, the arguments of a method that lists no names go by position.
      const isDeclared = !mapperOptionsOf(mapper.type)?.methods || method.parameters.length > 0;
      const signature = isDeclared
        ? new Signature(method, statement.keys, compilation.context.types.handlers)
        : undefined;
      const name = `${mapper.declaration.name}.${definition.id}`;
      return { name, id, statement, mapper, method, signature, plan: own && planFor(method) };
    });
  });
}
