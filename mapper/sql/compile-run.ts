import type { ParameterMapping } from '../definitions';
import type { BodyCompiler, Reader } from './body-compiler';
import { compileValue } from './compile-parameter';
import type { Parameter, TextPart } from './parsed-node';

/** A part whose SQL is the same in every call. */
export type ConstantPart =
  | Extract<TextPart, { kind: 'sql' | 'space' }>
  | { readonly kind: 'parameter'; readonly parameter: Parameter; readonly inList: false };

/** Constant parts that follow each other, joined once so that a call only reads their values. */
export interface Run {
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
