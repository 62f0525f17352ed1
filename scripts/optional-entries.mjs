// An entry point that needs an optional peer is a file of its own, so that only those who import it load the peer.
// What it has in common with the main bundle it takes from there, since a second copy would be a second context.
import { relative, sep } from 'node:path';
import { build } from 'esbuild';

const MAIN_BUNDLE = './beanbatis.js';
const SHARED = 'shared';

function takeFromMainBundle(mainFiles, taken) {
  return {
    name: SHARED,
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, async ({ path, namespace, kind, resolveDir, pluginData }) => {
        if (namespace === SHARED) return { path, external: true };
        if (pluginData === SHARED) return undefined;
        const resolved = await bundler.resolve(path, { kind, resolveDir, pluginData: SHARED });
        const file = relative('.', resolved.path).replaceAll(sep, '/');
        return mainFiles.has(file) ? { path: file, namespace: SHARED } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: SHARED }, ({ path }) => {
        taken.add(path);
        return { contents: `module.exports = require('${MAIN_BUNDLE}')['${path}'];` };
      });
    },
  };
}

/** Builds each of `names`, and gives the source files that the main bundle must export, each under its path. */
export async function buildOptionalEntries(names, mainOptions) {
  const { metafile } = await build({ ...mainOptions, write: false, sourcemap: false, metafile: true });
  const { stdin, outfile, plugins, ...common } = mainOptions;
  const taken = new Set();
  await build({
    ...common,
    entryPoints: names.map((name) => `./starter/${name}.ts`),
    outdir: 'dist/starter',
    plugins: [...plugins, takeFromMainBundle(new Set(Object.keys(metafile.inputs)), taken)],
  });
  return [...taken].sort();
}
