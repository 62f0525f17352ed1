import { extname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { classpathOf } from '../../../container/environment/classpath';
import { type ConfigFile, defaultLocation } from '../../../container/environment/config-locations';
import type { Environment } from '../../../container/environment/environment';
import { loadEnvironment } from '../../../container/environment/load-environment';

export interface ProjectConfig {
  /** The application's config files that hold only data, strongest first, with the suffix of each: '' or '-dev'. */
  readonly files: readonly (ConfigFile & { readonly suffix: string })[];
  /** Config files that are programs, and so are not read. */
  readonly unread: readonly string[];
  /** The configuration with these profiles, else with those that it names itself. Placeholders resolve when read. */
  environment(profiles?: readonly string[]): Promise<Environment>;
}

const isProgram = ({ extension }: ConfigFile): boolean => extension.endsWith('js');
const isApplication = ({ resource }: ConfigFile): boolean => /\b(Boot|run)Application\b/.test(String(resource.bytes));

/** The configuration of the application whose class is in `folder`. */
export function projectConfig(folder: string): ProjectConfig {
  const classpath = classpathOf(folder);
  const names = classpath.folders.flatMap((cwd) => globSync('{config/,}application-*.*', { cwd }));
  const suffixes = new Set(names.map((name) => name.slice(name.indexOf('-'), -extname(name).length)).sort());
  const filesWith = defaultLocation(classpath, 'application');
  const all = [...suffixes, ''].flatMap((suffix) => filesWith(suffix).map((file) => ({ ...file, suffix })));
  const files = all.filter((file) => !isProgram(file));
  const programs = all.filter((file) => isProgram(file) && !isApplication(file)).map(({ resource }) => resource.file);

  // Naming the data files is the way to keep the search from running the others.
  const location = files.map(({ resource, suffix, extension }) => {
    const path = resource.path ?? join(folder, resource.file);
    return `optional:file:${path.slice(0, -(suffix + extension).length)}${extension}`;
  });
  const named = [...new Set(['optional:file:application.yml', ...location.reverse()])];
  const properties = programs.length > 0 ? { 'spring.config.location': named } : {};
  return {
    files,
    unread: programs,
    environment: (profiles) => loadEnvironment({ folder, profiles, properties }),
  };
}
