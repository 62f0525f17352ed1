import type { Class } from '../../support';
import { annotation, ownValues } from '../annotations';
import { checkOptions } from './bean';
import { component } from './component';

/** The options of `@BootApplication`. */
export interface BootApplicationOptions {
  /** Folders or globs to scan, relative to this file. The default is its own folder, and `[]` scans nothing. */
  readonly scan?: string | readonly string[];
  /** Auto-configurations to leave out, by class or name. */
  readonly exclude?: readonly (Class | string)[];
}

/** Marks the class that `runApplication` starts from. It is a `@Configuration` too. */
export function BootApplication(options: BootApplicationOptions = {}): (type: Class) => void {
  checkOptions('@BootApplication', options, ['scan', 'exclude']);
  return component(BootApplication, [], options);
}

/** The options of `@AutoConfiguration`. */
export interface AutoConfigurationOptions {
  /** What `exclude`, `before` and `after` know it by. The default is the name of the class, which a minifier changes. */
  readonly name?: string;
  /** Auto-configurations that are applied after this one, if they are there. */
  readonly before?: readonly (Class | string)[];
  /** Auto-configurations that are applied before this one, if they are there. */
  readonly after?: readonly (Class | string)[];
}

/** A `@Configuration` that is applied after the application's own beans, so that its conditions can see them. */
export function AutoConfiguration(options: AutoConfigurationOptions = {}): (type: Class) => void {
  checkOptions('@AutoConfiguration', options, ['name', 'before', 'after']);
  return component(AutoConfiguration, [], options);
}

/** An inversify `ContainerModule`. */
export interface InversifyModule {
  readonly id: number;
  load(options: never): void | Promise<void>;
}

/** Registers classes that no scan reaches, inversify's `@injectable` classes, and its `ContainerModule`s. */
export function Import(...imports: (Class | InversifyModule)[]): (type: Class) => void {
  return annotation(Import, imports);
}

export function isAutoConfiguration(type: Class): boolean {
  return ownValues(AutoConfiguration, type).length > 0;
}
