import { extname } from 'node:path';
import { globSync } from 'tinyglobby';
import { type ConfigFile, defaultLocation } from '../../container/environment/config-locations';
import type { Environment } from '../../container/environment/environment';
import { loadEnvironment } from '../../container/environment/load-environment';
import { type ConfigReader, readDataFile } from '../../container/environment/read-config-file';
import { classpathOf } from '../../support';

export interface ProjectConfig {
  /** The application's config files that hold only data, strongest first, with the suffix of each: '' or '-dev'. */
  readonly files: readonly (ConfigFile & { readonly suffix: string })[];
  /** Config files that are programs, and so are not read. Those that are imported show once `environment` has met them. */
  readonly unread: readonly string[];
  /** The configuration with these profiles, else with those that it names itself. Placeholders resolve when read. */
  environment(profiles?: readonly string[], properties?: object): Promise<Environment>;
}

const isProgram = ({ extension }: ConfigFile): boolean => extension.endsWith('js');

/** The configuration of the application whose class is in `folder`. */
export function projectConfig(folder: string): ProjectConfig {
  const classpath = classpathOf(folder);
  const names = classpath.folders.flatMap((cwd) => globSync('{config/*/,config/,}application-*.*', { cwd }));
  const suffixes = new Set(
    names
      .map((name) => name.slice(name.lastIndexOf('application-') + 'application'.length, -extname(name).length))
      .sort(),
  );
  const filesWith = defaultLocation(classpath, 'application');
  const all = [...suffixes, ''].flatMap((suffix) => filesWith(suffix).map((file) => ({ ...file, suffix })));
  const files = all.filter((file) => !isProgram(file));
  const unread: string[] = [];
  const readFile: ConfigReader = (resource, format) => {
    const documents = readDataFile(resource, format);
    if (!documents && !unread.includes(resource.file)) unread.push(resource.file);
    return documents ?? [];
  };
  for (const { resource, extension } of all.filter(isProgram)) void readFile(resource, extension);
  return {
    files,
    unread,
    environment: (profiles, properties) => loadEnvironment({ folder, profiles, properties, readFile }),
  };
}
