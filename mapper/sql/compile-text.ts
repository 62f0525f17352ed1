import { exactSyntax, type Syntax } from '../../database/sql/syntax';
import type { ParameterMapping } from '../definitions';
import type { BodyCompiler, Reader, Renderer } from './body-compiler';
import { compileParameter } from './compile-parameter';
import { compileRun, type ConstantPart, isConstant } from './compile-run';
import type { ParsedText, SubstitutionPart } from './parsed-node';
import { bindingError, Problems } from './problems';
import { guardedText, substitutedText } from './text-guard';
import { TextParser } from './text-parser';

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
  const parts = parser.parse(text, part.value.origin, false);
  // Anywhere else, the line end might land inside a string.
  if (part.isPlain) parts.push(...parser.endComment(part.lexical));
  problems.throwIfAny();
  return parts;
}

function compileSubstitution(part: SubstitutionPart, compiler: BodyCompiler): Renderer {
  const { settings, statementId } = compiler.context;
  const { isPlain, takesQuotedNames } = part;
  const convert =
    settings.textSubstitution === 'raw' ? substitutedText : (value: unknown) => guardedText(value, takesQuotedNames);
  const read = compiler.expression(part.value, convert);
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
    renderers.push(
      part.kind === 'parameter' ? compileParameter(part, compiler) : compileSubstitution(part, compiler),
    );
    run = [];
  }
  if (run.length > 0) renderers.push(compileConstant(run, compiler));
  return sequence(renderers);
}
