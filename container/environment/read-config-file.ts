import { basename, extname } from 'node:path';
import type * as Cosmiconfig from 'cosmiconfig';
import { decodeText } from '../../support/decode-text';
import { BeanbatisError, ConfigurationError, messageOf } from '../../support/errors';
import { flatten } from './flatten';
import { parseProperties } from './parse-properties';
import { parseYaml } from './parse-yaml';
import type { Property } from './property-source';
import type { Resource } from '../../support/resources';

const PACKAGE_KEY = 'beanbatis';

/** Spares loading cosmiconfig for the usual package.json, which names us only as a dependency. */
const MAY_HAVE_KEY = /"beanbatis"\s*:\s*(?!\s|"[\w^~<>=*.])/;

/** application.js is also a likely name for the application's own code, which must not be run from here. */
const APPLICATION_CODE = /\b(BootApplication|runApplication)\b|(from\s*|require\()['"]beanbatis['"]/;

type Parser = (text: string, file: string) => Property[][];

const PARSERS = new Map<string, Parser>([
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

function documentsOf(data: unknown, file: string): Property[][] {
  if (data == null) return [];
  if (typeof data !== 'object') throw new ConfigurationError(`${file}  The configuration must be an object.`);
  return [flatten(data, () => file)];
}

function parserOf({ file }: Resource, format: string): Parser | undefined {
  const extension = format.toLowerCase();
  if (CONFIG_EXTENSIONS.includes(extension)) return PARSERS.get(extension);
  throw new ConfigurationError(
    `${file}  A config file must end in ${CONFIG_EXTENSIONS.join(', ')}. Or name its format: ${file}[.properties].`,
  );
}

function parsePackage(text: string, file: string): Record<string, unknown> {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch (cause) {
    throw new ConfigurationError(`${file}  This file cannot be loaded: ${messageOf(cause)}`, { cause });
  }
}

/** Gives the documents of a config file, in the order in which they are written. */
export type ConfigReader = (resource: Resource, format: string) => Property[][] | Promise<Property[][]>;

/**
 * The documents of a file that holds only data, or `undefined` for a program. It does without cosmiconfig, whose
 * explorer runs a .config/config.js in the working directory.
 */
export function readDataFile(resource: Resource, format: string): Property[][] | undefined {
  const { file, bytes } = resource;
  const parser = parserOf(resource, format);
  const text = decodeText(bytes, file);
  if (!parser) return APPLICATION_CODE.test(text) ? [] : undefined;
  if (basename(file) !== 'package.json') return parser(text, file);
  return MAY_HAVE_KEY.test(text) ? documentsOf(parsePackage(text, file)[PACKAGE_KEY], file) : [];
}

/** Loads a config file of any kind. A module's default export counts, and of package.json the `beanbatis` key. */
export async function readConfigFile(resource: Resource, format: string): Promise<Property[][]> {
  const { path, file, bytes } = resource;
  if (path === undefined) {
    const documents = readDataFile(resource, format);
    if (documents) return documents;
    throw new ConfigurationError(`${file}  A bundle cannot embed this kind of file. Use YAML.`);
  }
  const parser = parserOf(resource, format);
  const isPackage = basename(file) === 'package.json';
  // The text that cosmiconfig hands to a loader is always read as UTF-8, so ours start from the bytes.
  const text = decodeText(bytes, file);
  if (parser && !isPackage) {
    return ((await load(path, file, { [extname(path) || 'noExt']: () => parser(text, file) })) ?? []) as Property[][];
  }
  if (isPackage ? !MAY_HAVE_KEY.test(text) : APPLICATION_CODE.test(text)) return [];
  const loaded = await load(path, file, { '.json': () => parsePackage(text, file) });
  const exported = loaded as { __esModule?: boolean; default?: unknown } | undefined;
  return documentsOf(await (exported?.__esModule ? exported.default : exported), file);
}
