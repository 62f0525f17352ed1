import type * as Parser from '@babel/parser';
import type { Program } from '@babel/types';
import { messageOf } from '../../support/errors';
import { BuilderError } from '../../support/problems';
import { isDeclarationFile } from './module-files';

function parseWith(decorators: Parser.ParserPlugin, text: string, file: string): Program {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is large, and a bundled program needs none of it
  const { parse } = require('@babel/parser') as typeof Parser;
  const plugins: Parser.ParserPlugin[] = [
    ['typescript', { dts: isDeclarationFile(file) }],
    decorators,
    'decoratorAutoAccessors',
    'deferredImportEvaluation',
  ];
  if (file.endsWith('x')) plugins.push('jsx');
  // Judging the program is the compiler's job, so whatever the parser can read past is let through.
  return parse(text, { sourceType: 'module', errorRecovery: true, attachComment: false, plugins }).program;
}

/** Parses TypeScript or JavaScript. */
export function parseProgram(text: string, file: string): Program {
  try {
    return parseWith('decorators-legacy', text, file);
  } catch (error) {
    try {
      // TypeScript also takes `export @Decorator class`, which only this grammar has.
      return parseWith('decorators', text, file);
    } catch {
      const line = (error as { loc?: { line: number } }).loc?.line;
      const message = `This file cannot be parsed: ${messageOf(error).replace(/\.? \(\d+:\d+\)$/, '')}.`;
      throw new BuilderError([{ file, line, message }], { cause: error });
    }
  }
}
