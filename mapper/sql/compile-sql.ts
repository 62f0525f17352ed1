import type { ParameterMapping } from '../definitions';
import { BoundSql } from './bound-sql';
import { Compilation } from './compilation';
import { compileNodes } from './compile-nodes';
import { compileRun, type ConstantPart, isConstant } from './compile-run';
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

function partsOf(nodes: readonly ParsedNode[]): TextPart[] {
  const parts: TextPart[] = [];
  for (const node of nodes) {
    for (const text of textsOf(node)) for (const part of text) parts.push(part);
  }
  return parts;
}

/** The text is the same for every call, so a call only reads its values. */
function compileStatic(parts: readonly ConstantPart[], compilation: Compilation): SqlSource['render'] {
  const { sql, placeholders, mappings, readers } = compileRun(parts, compilation);
  return (parameter) => {
    const scope = new Scope(parameter, compilation.context);
    const values = readers.map((read) => read(scope));
    return new BoundSql(sql, values, placeholders, mappings);
  };
}

function compileDynamic(nodes: readonly ParsedNode[], compilation: Compilation): SqlSource['render'] {
  const renderBody = compileNodes(nodes, compilation);
  return (parameter) => {
    const out = new SqlOutput();
    renderBody(new Scope(parameter, compilation.context), out);
    return out.toBoundSql();
  };
}

function compileRender(nodes: readonly ParsedNode[], context: SqlContext): SqlSource['render'] {
  const allNodes = descendants(nodes);
  const parts = partsOf(allNodes);
  const compilation = new Compilation(allNodes, context);
  const isAllText = allNodes.every(({ kind }) => kind === 'text' || kind === 'include');
  return isAllText && parts.every(isConstant) ? compileStatic(parts, compilation) : compileDynamic(nodes, compilation);
}

/** The source of a parsed body. A tool may pass a changed copy of `SqlSource.nodes`, to force a branch on or off. */
export function toSqlSource(nodes: readonly ParsedNode[], context: SqlContext): SqlSource {
  const parameters: ParameterMapping[] = [];
  for (const part of partsOf(descendants(nodes))) {
    if (part.kind === 'parameter' && part.parameter.kind === 'fixed') parameters.push(part.parameter.mapping);
  }
  // Parsing has found every mistake, so the closures can wait for a first call.
  let render: SqlSource['render'] | undefined;
  return { nodes, parameters, render: (parameter) => (render ??= compileRender(nodes, context))(parameter) };
}

/** Compiles a statement's body. Throws one BuilderError with all of its problems. */
export function compileSql(body: readonly SqlNode[], context: SqlContext): SqlSource {
  const problems = new Problems(context.statementId);
  const nodes = parseBody(expandIncludes(body, context, problems), context, problems);
  problems.throwIfAny();
  return toSqlSource(nodes, context);
}
