import { basename, extname } from 'node:path';
import type * as Cosmiconfig from 'cosmiconfig';
import { BeanbatisError, ConfigurationError, decodeText, messageOf, type Resource } from '../../support';
import { parseProperties } from './parse-properties';
import { parseYaml } from './parse-yaml';
import { flatten, type Property } from './property-source';

const PACKAGE_KEY = 'beanbatis';

/** Spares parsing the usual package.json, which names us only as a dependency. */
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

/** What a program exports, or the `beanbatis` key of a package.json. */
async function load(path: string, loaders: Cosmiconfig.Loaders): Promise<unknown> {
  const { cosmiconfig, defaultLoaders } = require('cosmiconfig') as typeof Cosmiconfig;
  let explorer: Cosmiconfig.PublicExplorer;
  try {
    explorer = cosmiconfig(PACKAGE_KEY, { loaders, cache: false });
  } catch {
    // An explorer first looks for options of its own in the working directory, and trips over a byte-order mark in
    // the package.json there, which npm and Node accept. The loaders work without it.
    const all: Cosmiconfig.Loaders = { ...defaultLoaders, ...loaders };
    const data = (await all[extname(path)]?.(path, '')) as Record<string, unknown> | undefined;
    return basename(path) === 'package.json' ? data?.[PACKAGE_KEY] : data;
  }
  return (await explorer.load(path))?.config;
}

function loadError(file: string, cause: unknown): Error {
  if (cause instanceof BeanbatisError) return cause;
  return new ConfigurationError(`${file}  This file cannot be loaded: ${messageOf(cause)}`, { cause });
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
    throw loadError(file, cause);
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
  const documents = readDataFile(resource, format);
  const hasPackageKey = basename(file) === 'package.json' && documents?.length !== 0 && path !== undefined;
  if (documents && !hasPackageKey) return documents;
  if (path === undefined) throw new ConfigurationError(`${file}  A bundle cannot embed this kind of file. Use YAML.`);
  // The text that cosmiconfig hands to a loader is always read as UTF-8, so ours starts from the bytes.
  const loaded = await load(path, { '.json': () => parsePackage(decodeText(bytes, file), file) }).catch((cause) => {
    throw loadError(file, cause);
  });
  const exported = loaded as { __esModule?: boolean; default?: unknown } | undefined;
  return documentsOf(await (exported?.__esModule ? exported.default : exported), file);
}
