// An ESLint rule against files that import each other. `import-x/no-cycle` passes over `import type`; this counts it.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

function importsIn(file, text) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ file: resolve(dirname(file), `${fileName}.ts`), position: pos }))
    .filter((imported) => existsSync(imported.file));
}

/** An editor keeps ESLint running, so what was read counts only for a moment. */
function importsOf(file) {
  if (!(known.get(file)?.until > Date.now())) {
    known.set(file, { imports: importsIn(file, readFileSync(file, 'utf8')), until: Date.now() + 10_000 });
  }
  return known.get(file).imports;
}

/** The shortest chain of imports from one file to another. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    for (const next of importsOf(file)) if (!chains.has(next.file)) chains.set(next.file, [...chain, next.file]);
  }
  return undefined;
}

export const noCircles = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { cwd, filename, sourceCode } = context;
      for (const { file, position } of importsIn(filename, sourceCode.text)) {
        const chain = chainBetween(file, filename)?.map((link) => relative(cwd, link));
        if (!chain) continue;
        const message = `This import closes a circle: ${chain.join(' -> ')}.`;
        context.report({ loc: sourceCode.getLocFromIndex(position), message });
      }
    },
  }),
};
