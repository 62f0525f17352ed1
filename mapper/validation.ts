import { collectProblems, type Problem, problemAt, qualify, splitList } from '../support';
import type { Compilation, Sources } from './compilation';
import type { ResultPlan } from './results/result-plan';
import type { Statement } from './statements/statement';

/** Compiles everything, and gives every problem once, in the order of files and lines. */
export function findProblems(sources: Sources, compilation: Compilation): Problem[] {
  const { catalog, resultMaps } = compilation.context;
  const problems = [...sources.unreadable, ...catalog.duplicates];
  const check = (step: () => unknown): void => void collectProblems(problems, step);

  // A map may also serve statements that lack one of its result sets.
  const isNamed = (resultSet: string): boolean =>
    catalog.statements
      .ids()
      .some((id) => splitList(catalog.statements.find(id)!.definition.resultSets).includes(resultSet));

  const seen = new Set<ResultPlan>();
  const checked = new Set<string>();
  const checkPlan = (statement: Statement, plan: ResultPlan): void => {
    if (seen.has(plan)) return;
    seen.add(plan);
    checked.add(statement.id);
    for (const mapping of plan.mappings) {
      check(() => {
        if (mapping.kind === 'link' && !isNamed(mapping.resultSet)) {
          throw problemAt(mapping.origin, `The resultSets of ${statement.id} do not name ${mapping.resultSet}.`);
        }
        if (mapping.kind !== 'select') return;
        const nested = statement.nested(mapping.select);
        if (nested.kind !== 'select') {
          throw problemAt(mapping.origin, `${nested.id} is an <${nested.kind}>, not a <select>.`);
        }
        checkPlan(nested, nested.planFor(mapping.select.row));
      });
    }
  };

  // Declared types come first. What they reach is not checked again without them, where its type names may be ambiguous.
  for (const mapper of compilation.mappers.values()) {
    problems.push(...mapper.problems);
    for (const method of mapper.methods) {
      check(() => {
        compilation.methodBody(mapper, method);
        const id = compilation.statementIdOf(mapper, method);
        const statement = id === undefined ? undefined : compilation.statement(id);
        if (statement?.kind === 'select') checkPlan(statement, statement.planFor(method.row));
      });
    }
  }
  for (const id of catalog.statements.ids()) {
    check(() => {
      const statement = compilation.statement(id);
      if (statement.kind === 'select' && !checked.has(id)) checkPlan(statement, statement.planFor());
    });
  }
  // A map's mappings are checked with each map that extends it.
  const bases = new Set(
    sources.xml.flatMap(({ namespace, resultMaps: maps }) =>
      maps.flatMap((map) => (map.extends && resultMaps.hasResolved(map) ? qualify(namespace, map.extends) : [])),
    ),
  );
  for (const id of catalog.resultMaps.ids()) {
    check(() => {
      const { namespace, definition } = catalog.resultMaps.find(id)!;
      if (!resultMaps.hasResolved(definition) && !bases.has(id)) {
        resultMaps.resolve(id, { id, namespace, origin: definition.origin }, undefined);
      }
    });
  }
  for (const { namespace } of [...sources.xml, ...compilation.mappers.values()]) {
    check(() => compilation.context.regionOf(namespace));
  }

  return inOrder(problems);
}

/** Each once, in the order of files and lines. */
export function inOrder(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [`${problem.file}:${problem.line} ${problem.message}`, problem]));
  return [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
}
