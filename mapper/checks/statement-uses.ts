import { collectProblems } from '../../support';
import type { BoundMapper, BoundMethod } from '../binding/bind-mappers';
import type { Compilation } from '../compilation';
import { mapperOptionsOf } from '../discovery/mapper-decorator';
import { COUNT_SUFFIX } from '../paging/select-page';
import type { Statement } from '../statements/statement';

/** A statement, and a method whose arguments it gets. */
export interface StatementUse {
  /** `OrderMapper.search`, for messages. */
  readonly name: string;
  readonly statement: Statement;
  readonly mapper: BoundMapper;
  readonly method: BoundMethod;
}

/** The uses whose parameters are declared, of the statements that compile. */
export function statementUses(compilation: Compilation): StatementUse[] {
  const { statements } = compilation.context.catalog;
  const uses: StatementUse[] = [];
  for (const mapper of compilation.mappers.values()) {
    // With `methods`, the arguments of a method that lists no names go by position.
    const isTyped = !mapperOptionsOf(mapper.type)?.methods;
    for (const method of mapper.methods) {
      const id = compilation.statementIdOf(mapper, method);
      if (id === undefined || (!isTyped && method.parameters.length === 0)) continue;
      for (const suffix of statements.has(id + COUNT_SUFFIX) ? ['', COUNT_SUFFIX] : ['']) {
        const statement = collectProblems([], () => compilation.statement(id + suffix));
        const isOwnOfAnother = suffix !== '' && mapper.methods.some(({ name }) => name === method.name + suffix);
        const name = `${mapper.declaration.name}.${method.name}${suffix}`;
        if (statement && !isOwnOfAnother) uses.push({ name, statement, mapper, method });
      }
    }
  }
  return uses;
}
