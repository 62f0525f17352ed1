import { basename, extname } from 'node:path';
import type * as Cosmiconfig from 'cosmiconfig';
import { decodeText } from '../../support/decode-text';
import { BeanbatisError, ConfigurationError, messageOf } from '../../support/errors';
import { flatten } from './flatten';
import { parseProperties } from './parse-properties';
import { parseYaml } from './parse-yaml';
import type { Property } from './property-source';
import type { Resource } from './resources';

const PARSERS = new Map([
  ['.properties', parseProperties],
  ['.yml', parseYaml],
  ['.yaml', parseYaml],
  ['.json', parseYaml],
]);

/** In one folder, an earlier one overrides a later one. */
export const CONFIG_EXTENSIONS = [...PARSERS.keys(), '.js', '.cjs', '.mjs'];

async function load(path: string, file: string, loaders: Cosmiconfig.Loaders): Promise<unknown> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { cosmiconfig } = require('cosmiconfig') as typeof Cosmiconfig;
  try {
    return (await cosmiconfig('beanbatis', { loaders, cache: false }).load(path))?.config as unknown;
  } catch (error) {
    if (error instanceof BeanbatisError) throw error;
    throw new ConfigurationError(`${file}  This file cannot be loaded: ${messageOf(error)}`, { cause: error });
  }
}

/** A module's default export, or the `beanbatis` key of package.json. */
async function readData({ path, file, bytes }: Resource): Promise<Property[][]> {
  const text = decodeText(bytes, file);
  // application.js is also a likely name for the application's own code, which must not run twice.
  if (/\b(BootApplication|runApplication)\b/.test(text) && extname(file) !== '.json') return [];
  if (path === undefined) throw new ConfigurationError(`${file}  A bundle cannot embed this kind of file. Use YAML.`);

  const loaded = await load(path, file, { '.json': () => JSON.parse(text) as object });
  const exported = loaded as { __esModule?: boolean; default?: unknown } | undefined;
  const data: unknown = await (exported?.__esModule ? exported.default : exported);
  if (data == null) return [];
  if (typeof data !== 'object') throw new ConfigurationError(`${file}  The configuration must be an object.`);
  return [flatten(data, () => file)];
}

/** The documents of a config file, in the order in which they are written. */
export async function readConfigFile(resource: Resource, extension = extname(resource.file)): Promise<Property[][]> {
  const { path, file, bytes } = resource;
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
