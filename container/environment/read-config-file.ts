import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Cosmiconfig from 'cosmiconfig';
import {
  BeanbatisError,
  ConfigurationError,
  decodeProperties,
  decodeText,
  messageOf,
  type Resource,
} from '../../support';
import { parseDotenv } from './parse-dotenv';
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

/** The format of a file of environment variables. It is read only where it is named. */
export const DOTENV = '.env';

/** Hidden from bundlers, which would follow cosmiconfig to the user's `typescript` and take in all of it. */
function findCosmiconfig(): typeof Cosmiconfig | undefined {
  if (typeof __filename === 'undefined') return undefined;
  try {
    return createRequire(__filename)('cosmiconfig') as typeof Cosmiconfig;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

/** What a program exports. Only cosmiconfig's loader is used: its explorer runs any .config/config.js that it finds. */
async function load(path: string): Promise<unknown> {
  const loader = findCosmiconfig()?.defaultLoaders['.js'];
  if (loader) return (await loader(path, '')) as unknown;
  return ((await import(pathToFileURL(path).href)) as { default?: unknown }).default;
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
  if (extension === DOTENV) return parseDotenv;
  if (CONFIG_EXTENSIONS.includes(extension)) return PARSERS.get(extension);
  throw new ConfigurationError(
    `${file}  A config file must end in ${CONFIG_EXTENSIONS.join(', ')} or ${DOTENV}. Or name its format: ${file}[.properties].`,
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

/** The documents of a file that holds only data, or `undefined` for a program. */
export function readDataFile(resource: Resource, format: string): Property[][] | undefined {
  const { file, bytes } = resource;
  const parser = parserOf(resource, format);
  const text = parser === parseProperties ? decodeProperties(bytes, file) : decodeText(bytes, file);
  if (!parser) return APPLICATION_CODE.test(text) ? [] : undefined;
  if (basename(file) !== 'package.json') return parser(text, file);
  return MAY_HAVE_KEY.test(text) ? documentsOf(parsePackage(text, file)[PACKAGE_KEY], file) : [];
}

/** Loads a config file of any kind. A module's default export counts, and of package.json the `beanbatis` key. */
export async function readConfigFile(resource: Resource, format: string): Promise<Property[][]> {
  const { path, file } = resource;
  const documents = readDataFile(resource, format);
  if (documents) return documents;
  if (path === undefined) throw new ConfigurationError(`${file}  A bundle cannot embed this kind of file. Use YAML.`);
  const loaded = await load(path).catch((cause) => {
    throw loadError(file, cause);
  });
  const exported = loaded as { __esModule?: boolean; default?: unknown } | undefined;
  return documentsOf(await (exported?.__esModule ? exported.default : exported), file);
}
