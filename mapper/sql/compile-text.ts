import { exactSyntax, type Syntax } from '../../database/sql/syntax';
import type { ParameterMapping } from '../definitions';
import type { BodyCompiler, Reader, Renderer } from './body-compiler';
import { compileParameter, compileValue } from './compile-parameter';
import { itemsIn } from './declared-values';
import type { Parameter, ParsedText, SubstitutionPart, TextPart } from './parsed-node';
import { bindingError, Problems } from './problems';
import { guardedText, substitutedText } from './text-guard';
import { TextParser } from './text-parser';

/** A part whose SQL is the same in every call. */
export type ConstantPart =
  | Extract<TextPart, { kind: 'sql' | 'space' }>
  | { readonly kind: 'parameter'; readonly parameter: Parameter; readonly inList: false };

/** Constant parts that follow each other, joined once so that a call only reads their values. */
interface Run {
  /** With no space at either end. */
  readonly sql: string;
  readonly placeholders: readonly number[];
  readonly mappings: readonly ParameterMapping[];
  readonly readers: readonly Reader[];
}

export function isConstant(part: TextPart): part is ConstantPart {
  return part.kind === 'parameter' ? part.parameter.kind === 'fixed' && !part.inList : part.kind !== 'substitution';
}

export function compileRun(parts: readonly ConstantPart[], compiler: BodyCompiler): Run {
  const run = { sql: '', placeholders: [] as number[], mappings: [] as ParameterMapping[], readers: [] as Reader[] };
  for (const [index, part] of parts.entries()) {
    if (part.kind === 'space') continue;
    if (run.sql !== '' && parts[index - 1]?.kind === 'space') run.sql += ' ';
    if (part.kind === 'parameter') {
      run.placeholders.push(run.sql.length);
      run.mappings.push(part.parameter.mapping);
      run.readers.push(compileValue(part.parameter, compiler));
    }
    run.sql += part.kind === 'sql' ? part.text : '?';
  }
  return run;
}

/** Raw text needs parsing only if it may have a `#{}`, a comment, or white space that matters. */
const NEEDS_PARSING = /#|--|^\s|\s$|\s\s|\n/;

const space: Renderer = (_, out) => {
  out.spaceIsDue = true;
};

export function sequence(renderers: readonly Renderer[]): Renderer {
  if (renderers.length === 1) return renderers[0] as Renderer;
  return (call, out) => {
    for (const render of renderers) render(call, out);
  };
}

/** Trusted text may have `#{}` of its own, as in MyBatis, but a `${}` in it stays as it is. */
function parseSubstituted(text: string, part: SubstitutionPart, syntax: Syntax, { context }: BodyCompiler): ParsedText {
  const problems = new Problems(context.statementId);
  // A `#` of its marks would be taken for a comment.
  const parser = new TextParser(exactSyntax(syntax, text.replaceAll('#{', '{')), problems, context);
  parser.lexical = part.lexical;
  parser.substitutes = false;
  const parsed = parser.parse(text, part.value.origin, false);
  // Anywhere else, the line end might land inside a string.
  const parts = part.isPlain ? parsed.concat(parser.endComment(part.lexical)) : parsed;
  problems.throwIfAny();
  context.declared?.learnText(parts, part.value);
  return parts;
}

function textMaker(part: SubstitutionPart, { context }: BodyCompiler): (value: unknown) => string {
  if (context.settings.textSubstitution === 'raw') return substitutedText;
  const enums = context.declared?.enumsIn(part.value) ?? [];
  // The program itself wrote the members, so they may hold any text.
  const members = new Set<unknown>(enums.flatMap((type) => [...type.members.values()]));
  const isMember = (item: unknown): boolean => members.has(item);
  return (value) =>
    members.size > 0 && itemsIn(value).every(isMember)
      ? substitutedText(value)
      : guardedText(value, part.takesQuotedNames);
}

function compileSubstitution(part: SubstitutionPart, compiler: BodyCompiler): Renderer {
  const { statementId } = compiler.context;
  const { isPlain } = part;
  const read = compiler.expression(part.value, textMaker(part, compiler));
  return (call, out) => {
    const text = read(call);
    // `a -${n}` must not become a comment. Nor must MySQL's `a --${n}`, which a space would make one.
    if (isPlain && text.startsWith('-') && /(?<!-)-$/.test(out.lastText)) out.spaceIsDue = true;
    if (NEEDS_PARSING.test(text)) {
      try {
        compileText(parseSubstituted(text, part, out.syntax, compiler), compiler)(call, out);
      } catch (error) {
        throw bindingError(statementId, part.value.origin, part.value.label, error);
      }
    } else if (text !== '') {
      out.write(text);
    }
  };
}

function compileConstant(parts: readonly ConstantPart[], compiler: BodyCompiler): Renderer {
  const { sql, placeholders, mappings, readers } = compileRun(parts, compiler);
  if (sql === '') return space;
  const spaceBefore = parts[0]?.kind === 'space';
  const spaceAfter = parts.at(-1)?.kind === 'space';
  const spaced = sql.startsWith(',') ? sql : ` ${sql}`;
  return (call, out) => {
    out.spaceIsDue ||= spaceBefore;
    out.write(sql, spaced);
    out.spaceIsDue = spaceAfter;
    const start = out.sql.length - sql.length;
    for (let index = 0; index < readers.length; index++) {
      out.addValue(
        (readers[index] as Reader)(call),
        mappings[index] as ParameterMapping,
        start + (placeholders[index] as number),
      );
    }
  };
}

export function compileText(text: ParsedText, compiler: BodyCompiler): Renderer {
  const renderers: Renderer[] = [];
  let run: ConstantPart[] = [];
  for (const part of text) {
    if (isConstant(part)) {
      run.push(part);
      continue;
    }
    if (run.length > 0) renderers.push(compileConstant(run, compiler));
    renderers.push(part.kind === 'parameter' ? compileParameter(part, compiler) : compileSubstitution(part, compiler));
    run = [];
  }
  if (run.length > 0) renderers.push(compileConstant(run, compiler));
  return sequence(renderers);
}
