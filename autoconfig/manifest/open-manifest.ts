import { resolve } from 'node:path';
import { BundledModules } from '../../container/scan/bundled-modules';
import type { ModuleSource } from '../../container/scan/module-source';
import { setBundledFile } from '../../declarations/loaded-modules';
import { setDeclaration } from '../../mapper/discovery/declaration-of';
import { ConfigurationError, type EmbeddedResources } from '../../support';
import type { StoredManifest } from './format';
import { REGENERATE, RestoredDeclarations } from './restore-declarations';

/** What a bundled application has in place of its files. */
interface Bundle {
  readonly modules: ModuleSource;
  readonly resources: EmbeddedResources;
}

const PARTS = { folder: 'string', modules: 'object', mappers: 'object', objects: 'object', resources: 'object' };

function checkFormat(manifest: unknown): StoredManifest {
  const { format, ...parts } = (manifest ?? {}) as Record<string, unknown>;
  if (typeof format !== 'number') {
    throw new ConfigurationError(
      "The manifest option is not a manifest. Pass what `beanbatis manifest` wrote: import { manifest } from './beanbatis.manifest'.",
    );
  }
  if (format !== 1 && format !== 2) {
    throw new ConfigurationError(
      `The manifest has format ${format}, and this release of beanbatis reads formats 1 and 2. ` +
        'Upgrade beanbatis, or run its own `beanbatis manifest`.',
    );
  }
  const [missing] = Object.entries(PARTS).find(([key, kind]) => typeof parts[key] !== kind || !parts[key]) ?? [];
  if (missing) throw new ConfigurationError(`The manifest has no ${missing}. ${REGENERATE}`);
  return manifest as StoredManifest;
}

/** Gives a manifest's mappers their declarations. `folder` is that of the running application class. */
export function openManifest(given: unknown, folder: string): Bundle {
  const manifest = checkFormat(given);
  const root = resolve(folder, '(manifest)');
  // This comes first: it gives classes back the names that a minifier took.
  const modules = new BundledModules(root, manifest, folder);
  const restored = new RestoredDeclarations(manifest);
  for (const mapper of manifest.mappers) setDeclaration(restored.classOf(mapper), restored.declaration(mapper));
  for (const [path, { exports, mappers = [], types = [], enums = [] }] of Object.entries(manifest.modules)) {
    setBundledFile(resolve(root, path), {
      exports,
      mappers: mappers.map((index) => restored.mapperAt(index)),
      types: [
        ...types.map((index) => restored.objectAt(index)),
        ...enums.map(({ name, members }) => ({ kind: 'enum' as const, name, members: new Map(members) })),
      ],
    });
  }
  const resources = Object.entries(manifest.resources).map(
    ([name, content]) => [name, typeof content === 'string' ? content : Buffer.from(content.base64, 'base64')] as const,
  );
  return { modules, resources: Object.fromEntries(resources) };
}
