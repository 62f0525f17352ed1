import { enclosureIn } from '../../database/sql/lexical-state';
import { candidatesOf, type ExactSyntax, type Syntax } from '../../database/sql/syntax';
import { BuilderError } from '../../support';
import type { ParameterMapping } from '../definitions';
import { BodyCompiler, type BodyContext } from './body-compiler';
import { BoundSql } from './bound-sql';
import { compileNodes } from './compile-nodes';
import { compileRun, type ConstantPart, isConstant } from './compile-text';
import { expandIncludes } from './expand-includes';
import { parseBody } from './parse-body';
import type { ParsedNode, SqlContext, TextPart } from './parsed-node';
import { Problems } from './problems';
import { descendants, type SqlNode, textsOf } from './sql-node';
import { SqlOutput } from './sql-output';
import { TextParser } from './text-parser';

export type { SqlContext };

/** A compiled statement body. */
export interface SqlSource {
  /** The body with its includes expanded and its expressions parsed, for analysis. */
  readonly nodes: readonly ParsedNode[];
  /** Every `#{}` that is known before a call. */
  readonly parameters: readonly ParameterMapping[];
  /** Takes a `MethodArguments`, or what the user gave to the session, and never changes it. Throws BindingError. */
  readonly render: (parameter: unknown, syntax?: Syntax) => BoundSql;
  /** The body as one database reads it, where that differs. `nodes` and `parameters` are its likeliest reading. */
  readAs?(syntax: Syntax): SqlSource;
}

function partsOf(nodes: readonly ParsedNode[]): TextPart[] {
  const parts: TextPart[] = [];
  for (const node of nodes) {
    for (const text of textsOf(node)) for (const part of text) parts.push(part);
  }
  return parts;
}

/** The text is the same for every call, so a call only reads its values. */
function compileStatic(parts: readonly ConstantPart[], compiler: BodyCompiler): SqlSource['render'] {
  const { sql, placeholders, mappings, readers } = compileRun(parts, compiler);
  return (parameter, syntax = 'any') => {
    const call = compiler.startCall(parameter);
    const values = readers.map((read) => read(call));
    return new BoundSql(sql, values, placeholders, mappings, syntax);
  };
}

function compileDynamic(nodes: readonly ParsedNode[], compiler: BodyCompiler): SqlSource['render'] {
  const renderBody = compileNodes(nodes, compiler);
  return (parameter, syntax = 'any') => {
    const out = new SqlOutput(syntax);
    renderBody(compiler.startCall(parameter), out);
    return out.toBoundSql();
  };
}

function compileRender(nodes: readonly ParsedNode[], context: BodyContext): SqlSource['render'] {
  const allNodes = descendants(nodes);
  const parts = partsOf(allNodes);
  context.declared?.learn(nodes);
  const compiler = new BodyCompiler(allNodes, context);
  const isAllText = allNodes.every(({ kind }) => kind === 'text' || kind === 'include');
  return isAllText && parts.every(isConstant) ? compileStatic(parts, compiler) : compileDynamic(nodes, compiler);
}

/** The source of a parsed body. A tool may pass a changed copy of `SqlSource.nodes`, to force a branch on or off. */
export function toSqlSource(nodes: readonly ParsedNode[], context: BodyContext): SqlSource {
  const parameters: ParameterMapping[] = [];
  for (const part of partsOf(descendants(nodes))) {
    if (part.kind === 'parameter' && part.parameter.kind === 'fixed') parameters.push(part.parameter.mapping);
  }
  // Parsing has found every mistake, so the closures can wait for a first call.
  let compiled: SqlSource['render'] | undefined;
  const render: SqlSource['render'] = (parameter, syntax) => {
    compiled ??= compileRender(nodes, context);
    return compiled(parameter, syntax);
  };
  return { nodes, parameters, render };
}

/** One syntax's reading of a body. */
interface Reading {
  readonly outcome: SqlSource | BuilderError;
  readonly readsAlike: boolean;
  readonly endsInQuotes: boolean;
}

type Check = (source: SqlSource) => void;

function read(body: readonly SqlNode[], context: BodyContext, syntax: ExactSyntax, check?: Check): Reading {
  const problems = new Problems(context.statementId);
  const parser = new TextParser(syntax, problems, context);
  let outcome: Reading['outcome'];
  try {
    outcome = toSqlSource(parseBody(expandIncludes(body, context, problems), parser, context, problems), context);
    problems.throwIfAny();
    check?.(outcome);
  } catch (error) {
    if (!(error instanceof BuilderError)) throw error;
    outcome = error;
  }
  return { outcome, readsAlike: parser.readsAlike, endsInQuotes: enclosureIn(parser.lexical, syntax) === 'quotes' };
}

/** The first reading that is sound, or else the outcome of the very first. */
function likeliest(syntax: Syntax, readingOf: (syntax: ExactSyntax) => Reading): SqlSource {
  const candidates = candidatesOf(syntax);
  const isSound = ({ outcome, endsInQuotes }: Reading): boolean => !(outcome instanceof BuilderError) && !endsInQuotes;
  const { outcome } = readingOf(candidates.find((each) => isSound(readingOf(each))) ?? candidates[0]!);
  if (outcome instanceof BuilderError) throw outcome;
  return outcome;
}

/**
 * Compiles a statement's body. Throws one BuilderError with all of its problems, or the one that `check` throws.
 * A body that databases read differently is refused only if none takes it, and is read again for each that runs it.
 */
export function compileSql(body: readonly SqlNode[], context: BodyContext, check?: Check): SqlSource {
  const first = read(body, context, 'any', check);
  if (first.readsAlike) {
    if (first.outcome instanceof BuilderError) throw first.outcome;
    return first.outcome;
  }
  const readings: Partial<Record<ExactSyntax, Reading>> = { any: first };
  const readingOf = (syntax: ExactSyntax): Reading => {
    readings[syntax] ??= read(body, context, syntax, check);
    return readings[syntax];
  };
  const sources: Partial<Record<Syntax, SqlSource>> = {};
  const readAs = (syntax: Syntax): SqlSource => {
    sources[syntax] ??= likeliest(syntax, readingOf);
    return sources[syntax];
  };
  return { ...readAs('any'), readAs, render: (parameter, syntax = 'any') => readAs(syntax).render(parameter, syntax) };
}
