import type { Compilation, Renderer } from './compilation';
import { compileParameter } from './compile-parameter';
import { isPlain } from './lexical';
import type { ParsedText, SubstitutionPart, TextPart } from './parsed-node';
import { bindingError, Problems } from './problems';
import { guardedText, substitutedText } from './text-guard';
import { TextParser } from './text-parser';

/** Raw text needs parsing only if it may have a `#{}`, a comment, or white space that matters. */
const NEEDS_PARSING = /#|--|^\s|\s$|\s\s|\n/;

const space: Renderer = (_, out) => {
  out.spaceIsDue = true;
};

export function sequence(renderers: readonly Renderer[]): Renderer {
  const steps = renderers.filter((renderer, index) => renderer !== space || renderers[index - 1] !== space);
  if (steps.length === 1) return steps[0] as Renderer;
  return (scope, out) => {
    for (const step of steps) step(scope, out);
  };
}

/** Trusted text may have `#{}` of its own, as in MyBatis, but a `${}` in it stays as it is. */
function parseSubstituted(text: string, { value, lexical }: SubstitutionPart, { context }: Compilation): ParsedText {
  const problems = new Problems(context.statementId);
  const parser = new TextParser(lexical, problems, context.settings.shrinkWhitespacesInSql);
  const parts = [...parser.parse(text, value.origin, false, '#'), ...parser.endComment(lexical)];
  problems.throwIfAny();
  return parts;
}

function compileSubstitution(part: SubstitutionPart, compilation: Compilation): Renderer {
  const { settings, statementId } = compilation.context;
  const inPlainSql = isPlain(part.lexical);
  const convert =
    settings.textSubstitution === 'raw' ? substitutedText : (value: unknown) => guardedText(value, inPlainSql);
  const read = compilation.expression(part.value, convert);
  return (scope, out) => {
    const text = read(scope);
    // `a -${n}` must not become a comment.
    if (inPlainSql && text.startsWith('-') && out.lastText.endsWith('-')) out.spaceIsDue = true;
    if (NEEDS_PARSING.test(text)) {
      try {
        sequence(compileText(parseSubstituted(text, part, compilation), compilation))(scope, out);
      } catch (error) {
        throw bindingError(statementId, part.value.origin, part.value.label, error);
      }
    } else if (text !== '') {
      out.write(text);
    }
  };
}

function compilePart(part: TextPart, compilation: Compilation): Renderer {
  switch (part.kind) {
    case 'space':
      return space;
    case 'sql': {
      const { text } = part;
      const spaced = ` ${text}`;
      return (_, out) => out.write(text, spaced);
    }
    case 'parameter':
      return compileParameter(part, compilation);
    case 'substitution':
      return compileSubstitution(part, compilation);
  }
}

export function compileText(text: ParsedText, compilation: Compilation): Renderer[] {
  return text.map((part) => compilePart(part, compilation));
}
