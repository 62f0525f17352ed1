// Splits the code where the source says `require('./file')`, so that nobody reads or compiles a part before using it.
// Each module is in one file only. esbuild splits nothing but ES modules, which are then turned into CommonJS.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { CORE_FILE, REQUIRE, toCommonJs } from './to-commonjs.mjs';

const CORE_SOURCE = './starter/index.ts';

const nameOf = (source) => basename(source, '.ts');

/** The source files that are loaded on first use. */
async function findParts(entries, options) {
  const { metafile } = await build({
    ...options,
    entryPoints: entries,
    write: false,
    sourcemap: false,
    metafile: true,
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
  const required = imports.filter(({ kind, external }) => kind === 'require-call' && !external);
  return [...new Set(required.map(({ path }) => `./${path}`))];
}

/** esbuild makes a file for each set of entries that share code. If all of them reach the core, it stays in one piece. */
const reachCore = {
  name: 'reach-core',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, kind }) =>
      kind === 'entry-point' ? { path, namespace: 'entry' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => ({
      contents: `import '${CORE_SOURCE}'; export * from '${path}';`,
      resolveDir: '.',
    }));
  },
};

/** Builds the core, a file for each of `entries` and for each part, named after its source, and what those share. */
export async function buildSplitBundle(entries, options) {
  const sources = [...entries, ...(await findParts(entries, options))];
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: sources.map((source) => ({ in: source, out: nameOf(source) })),
    format: 'esm',
    splitting: true,
    chunkNames: 'shared-[hash]',
    define: { require: REQUIRE },
    plugins: [reachCore],
    write: false,
    metafile: true,
  });
  const [core] = metafile.outputs[`${options.outdir}/${nameOf(CORE_SOURCE)}.js`].imports;
  const nameCore = (text) => text.replaceAll(basename(core.path), CORE_FILE);
  const kinds = new Map([[CORE_FILE, 'core'], ...entries.map((source) => [`${nameOf(source)}.js`, 'entry'])]);

  mkdirSync(options.outdir, { recursive: true });
  for (const { path, text } of outputFiles) {
    const file = nameCore(basename(path));
    const content = file.endsWith('.map') ? text : toCommonJs(nameCore(text), kinds.get(file) ?? 'part');
    writeFileSync(join(options.outdir, file), content);
  }
}
