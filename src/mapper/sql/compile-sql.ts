import type { ParameterMapping } from '../definitions';
import { BoundSql } from './bound-sql';
import { Compilation } from './compilation';
import { compileNodes } from './compile-nodes';
import { compileValue } from './compile-parameter';
import { expandIncludes } from './expand-includes';
import { parseBody } from './parse-body';
import type { ParsedNode, TextPart } from './parsed-node';
import { Problems } from './problems';
import { Scope } from './scope';
import type { SqlContext } from './sql-context';
import { descendants, type SqlNode, textsOf } from './sql-node';
import { SqlOutput } from './sql-output';

export type { SqlContext };

/** A compiled statement body. */
export interface SqlSource {
  /** The body with its includes expanded and its expressions parsed, for analysis. */
  readonly nodes: readonly ParsedNode[];
  /** Every `#{}` that is known before a call. */
  readonly parameters: readonly ParameterMapping[];
  /** Takes a `MethodArguments`, or what the user gave to the session, and never changes it. Throws BindingError. */
  render(parameter: unknown): BoundSql;
}

function isConstant(part: TextPart): boolean {
  return part.kind === 'parameter' ? part.parameter.kind === 'fixed' && !part.inList : part.kind !== 'substitution';
}

/** Compiles a parsed body. A tool may pass a changed copy of `SqlSource.nodes`, to force a branch on or off. */
export function compileParsedSql(
  nodes: readonly ParsedNode[],
  context: SqlContext,
  problems = new Problems(context.statementId),
): SqlSource {
  const compilation = new Compilation(nodes, context, problems);
  const renderBody = compileNodes(nodes, compilation);
  problems.throwIfAny();
  const render = (parameter: unknown): BoundSql => {
    const out = new SqlOutput();
    renderBody(new Scope(parameter, context), out);
    return out.toBoundSql();
  };

  const allNodes = [...descendants(nodes)];
  const parts = allNodes.flatMap(textsOf).flat();
  const fixed = parts.flatMap((part) =>
    part.kind === 'parameter' && part.parameter.kind === 'fixed' ? part.parameter : [],
  );
  const parameters = fixed.map(({ mapping }) => mapping);
  const isStatic = allNodes.every(({ kind }) => kind === 'text' || kind === 'include') && parts.every(isConstant);
  if (!isStatic) return { nodes, parameters, render };

  // The text is the same for every call, so a call only reads its values.
  const { sql, placeholders } = render(null);
  const readers = fixed.map((parameter) => compileValue(parameter, compilation));
  return {
    nodes,
    parameters,
    render(parameter) {
      const scope = new Scope(parameter, context);
      const values = readers.map((read) => read(scope));
      return new BoundSql(sql, values, placeholders, parameters);
    },
  };
}

/** Compiles a statement's body. Throws one BuilderError with all of its problems. */
export function compileSql(body: readonly SqlNode[], context: SqlContext): SqlSource {
  const problems = new Problems(context.statementId);
  const nodes = parseBody(expandIncludes(body, context, problems), context, problems);
  return compileParsedSql(nodes, context, problems);
}
