import { basename, extname } from 'node:path';
import type * as Cosmiconfig from 'cosmiconfig';
import { decodeText } from '../../support/decode-text';
import { BeanbatisError, ConfigurationError, messageOf } from '../../support/errors';
import { flatten } from './flatten';
import { parseProperties } from './parse-properties';
import { parseYaml } from './parse-yaml';
import type { Property } from './property-source';
import type { Resource } from './resources';

const PACKAGE_KEY = 'beanbatis';

/** Spares loading cosmiconfig for the usual package.json, which names us only as a dependency. */
const MAY_HAVE_KEY = /"beanbatis"\s*:\s*(?!\s|"[\w^~<>=*.])/;

/** application.js is also a likely name for the application's own code, which must not be run from here. */
const APPLICATION_CODE = /\b(BootApplication|runApplication)\b|(from\s*|require\()['"]beanbatis['"]/;

const PARSERS = new Map([
  ['.properties', parseProperties],
  ['.yml', parseYaml],
  ['.yaml', parseYaml],
  ['.json', parseYaml],
]);

/** In one folder, an earlier one overrides a later one. */
export const CONFIG_EXTENSIONS = [...PARSERS.keys(), '.js', '.cjs', '.mjs'];

type Load = (path: string) => Promise<unknown>;

function loaderWith(loaders: Cosmiconfig.Loaders): Load {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { cosmiconfig, defaultLoaders } = require('cosmiconfig') as typeof Cosmiconfig;
  try {
    const explorer = cosmiconfig(PACKAGE_KEY, { loaders, cache: false });
    return async (path) => (await explorer.load(path))?.config as unknown;
  } catch {
    // An explorer first looks for options of its own in the working directory, and trips over a byte-order mark in
    // the package.json there, which npm and Node accept. The loaders work without it.
    const all: Cosmiconfig.Loaders = { ...defaultLoaders, ...loaders };
    return async (path) => {
      const data = (await all[extname(path) || 'noExt']?.(path, '')) as Record<string, unknown> | undefined;
      return basename(path) === 'package.json' ? data?.[PACKAGE_KEY] : data;
    };
  }
}

async function load(path: string, file: string, loaders: Cosmiconfig.Loaders): Promise<unknown> {
  try {
    return await loaderWith(loaders)(path);
  } catch (error) {
    if (error instanceof BeanbatisError) throw error;
    throw new ConfigurationError(`${file}  This file cannot be loaded: ${messageOf(error)}`, { cause: error });
  }
}

/** A module's default export, or the `beanbatis` key of package.json. */
async function readData({ path, file, bytes }: Resource): Promise<Property[][]> {
  const text = decodeText(bytes, file);
  if (APPLICATION_CODE.test(text) && extname(file) !== '.json') return [];
  if (basename(file) === 'package.json' && !MAY_HAVE_KEY.test(text)) return [];
  if (path === undefined) throw new ConfigurationError(`${file}  A bundle cannot embed this kind of file. Use YAML.`);

  const loaded = await load(path, file, { '.json': () => JSON.parse(text) as object });
  const exported = loaded as { __esModule?: boolean; default?: unknown } | undefined;
  const data: unknown = await (exported?.__esModule ? exported.default : exported);
  if (data == null) return [];
  if (typeof data !== 'object') throw new ConfigurationError(`${file}  The configuration must be an object.`);
  return [flatten(data, () => file)];
}

/** The documents of a config file, in the order in which they are written. */
export async function readConfigFile(resource: Resource, format = extname(resource.file)): Promise<Property[][]> {
  const { path, file, bytes } = resource;
  const extension = format.toLowerCase();
  if (!CONFIG_EXTENSIONS.includes(extension)) {
    throw new ConfigurationError(
      `${file}  A config file must end in ${CONFIG_EXTENSIONS.join(', ')}. Or name its format: ${file}[.properties].`,
    );
  }
  const parser = PARSERS.get(extension);
  if (!parser || basename(file) === 'package.json') return readData(resource);

  // The text that cosmiconfig hands to a loader is always read as UTF-8, so this one starts from the bytes.
  const parse = () => parser(decodeText(bytes, file), file);
  if (path === undefined) return parse();
  return ((await load(path, file, { [extname(path) || 'noExt']: parse })) ?? []) as Property[][];
}
