import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Dialect } from '../../database/dialect';
import { MybatisConfiguration, type MybatisOptions } from '../../mapper/configuration';
import { findProblems } from '../../mapper/validation';
import {
  ConfigurationError,
  distinctResources,
  isFolder,
  type Problem,
  readResource,
  type Resource,
} from '../../support';
import { type Need, standInForCode } from '../analysis/code-needs';
import { findXml } from '../analysis/find-xml';

function resourcesAt(path: string): Resource[] {
  if (!existsSync(path)) throw new ConfigurationError(`There is no file or folder ${path}.`);
  const found = isFolder(path) ? findXml(resolve(path), 'mapper') : [readResource(resolve(path)) ?? []].flat();
  if (found.length === 0) throw new ConfigurationError(`${path} has no mapper XML.`);
  return found;
}

export const findMapperXml = (paths: readonly string[]): Resource[] => distinctResources(paths.flatMap(resourcesAt));

/** Where statements differ by database, the id that is named like the one in hand, else the first. */
function chooseDatabaseId({ sources }: MybatisConfiguration, dialect: Dialect['name'] | undefined): string | undefined {
  const definitions = sources.xml.flatMap(({ statements, fragments }) => [...statements, ...fragments]);
  const ids = definitions.flatMap(({ databaseId }) => databaseId ?? []);
  const fitting = ids.find((id) => id.toLowerCase().slice(0, 5) === dialect?.slice(0, 5));
  const hasDefault = (id: string): boolean =>
    definitions.some((other) => other.id === id && other.databaseId === undefined);
  return fitting ?? (definitions.every(({ id }) => hasDefault(id)) ? undefined : ids[0]);
}

/** Loads mapper XML. `needs` is the code that it names, for which it has stand-ins. */
export function readMappers(
  resources: readonly Resource[],
  options: MybatisOptions,
  dialect: Dialect['name'] | undefined,
): { configuration: MybatisConfiguration; needs: Need[]; problems: Problem[] } {
  const configuration = new MybatisConfiguration(options);
  for (const { bytes, file } of resources) configuration.addMapperXml(bytes, file);
  configuration.configure({ databaseId: options.databaseId ?? chooseDatabaseId(configuration, dialect) });
  const needs = standInForCode(configuration, () => true);
  return { configuration, needs, problems: findProblems(configuration.sources, configuration.compilation) };
}
