import { resolve } from 'node:path';
import { classpathOf, configureLogging, type EmbeddedResources, LOG_LEVELS, type LogLevel } from '../../support';
import { applicationJsonSource } from './application-json';
import { ConfigFiles } from './config-files';
import { Environment } from './environment';
import { readProfiles } from './profiles';
import { argumentSource, environmentSource, flatten, sourceOf } from './property-source';
import { type ConfigReader, readConfigFile } from './read-config-file';
import { Setting } from './setting';
import { oneOf, type TextFormat } from './text-formats';

interface EnvironmentOptions {
  /** The folder of the application class. */
  readonly folder: string;
  readonly args?: readonly string[];
  /** Stands for `spring.profiles.active`. */
  readonly profiles?: readonly string[];
  /** Nested, or with dotted keys. Only arguments override them. */
  readonly properties?: object;
  /** A bundle's files, from its manifest. */
  readonly resources?: EmbeddedResources;
  /** For a tool that must run none of the project's code. */
  readonly readFile?: ConfigReader;
}

const JAVA_LEVELS = new Map<string, LogLevel>([
  ['all', 'trace'],
  ['fatal', 'error'],
  ['false', 'off'],
]);

const LEVEL: TextFormat<LogLevel> = {
  ...oneOf(LOG_LEVELS),
  parse: (text) => JAVA_LEVELS.get(text.toLowerCase()) ?? oneOf(LOG_LEVELS).parse(text),
};

function applyLogLevels(setting: Setting): void {
  const named = [...(setting.text() ? [['root', setting] as const] : []), ...setting.leaves()];
  const levels = named.flatMap(([name, value]) => {
    const level = value.as(LEVEL);
    return level ? [[name, level] as const] : [];
  });
  // With none, the levels that the program gave to configureLogging stay.
  if (levels.length > 0) configureLogging({ levels: Object.fromEntries(levels) });
}

/** Reads the configuration, and applies `logging.level.*`. */
export async function loadEnvironment(options: EnvironmentOptions): Promise<Environment> {
  const classpath = classpathOf(resolve(options.folder), options.resources);
  const given = [
    argumentSource(options.args ?? []),
    sourceOf(flatten({ 'spring.profiles.active': options.profiles }, () => 'the profiles option')),
    sourceOf(flatten(options.properties ?? {}, () => 'the properties option')),
  ];
  const variables = environmentSource(process.env);
  const overrides = [...given, applicationJsonSource([...given, variables]), variables];
  const files = new ConfigFiles(classpath, overrides, options.readFile ?? readConfigFile);

  const profiles = readProfiles(new Setting([...overrides, ...(await files.sources())]).at('spring.profiles'));
  const settings = new Setting([...overrides, ...(await files.sources(profiles.effective))]);
  applyLogLevels(settings.at('logging.level'));
  return new Environment(settings, profiles, classpath);
}
