import { dirname } from 'node:path';
import { FRAMEWORK } from '../autoconfig/framework';
import { openManifest } from '../autoconfig/manifest/open-manifest';
import { ownValues } from '../container/annotations';
import type { ApplicationContext } from '../container/application-context';
import type { Application } from '../container/boot/find-classes';
import { startApplication, type StartOptions } from '../container/boot/start-application';
import { BootApplication } from '../container/decorators/application';
import { checkOptions } from '../container/decorators/bean';
import { fileOf } from '../container/decorators/component';
import { loadEnvironment } from '../container/environment/load-environment';
import { BeanDefinitionError } from '../container/errors';
import { FileModules } from '../container/scan/file-modules';
import { callerFile, type Class } from '../support';

/** The options of `runApplication`. */
export interface ApplicationOptions {
  /** Arguments such as `--server.port=8080` and `--debug`. The default is those of the process. */
  readonly args?: readonly string[];
  /** The profiles to switch on. */
  readonly profiles?: readonly string[];
  /** Properties, nested or with dotted keys. Only arguments override them. */
  readonly properties?: Readonly<Record<string, unknown>>;
  /** What `beanbatis manifest` wrote, for a bundle. Nothing is then scanned. */
  readonly manifest?: { readonly format: number };
  /** Loads a scanned file, for a tool with its own loader. Under Vitest: `(file) => import(file)`. */
  readonly load?: (file: string) => Promise<unknown>;
}

function locate(type: Class): Application {
  const file = typeof type === 'function' && ownValues(BootApplication, type).length > 0 ? fileOf(type) : undefined;
  if (file !== undefined) return { type, file, folder: dirname(file) };
  const given = typeof type === 'function' ? type.name : String(type);
  throw new BeanDefinitionError(
    `An application starts from a class that is marked @BootApplication(), and ${given} is not.`,
  );
}

/** @internal What a test does differently, and the file that asked for the start. */
export type Launch = Pick<StartOptions, 'replacements' | 'closesOnSignal'> & {
  readonly callingFile: string | undefined;
};

/** @internal */
export async function launch(type: Class, options: ApplicationOptions, how: Launch): Promise<ApplicationContext> {
  checkOptions('An application', options, ['args', 'profiles', 'properties', 'manifest', 'load']);
  const { args = [], profiles, properties, load } = options;
  const application = locate(type);
  const bundle = options.manifest === undefined ? undefined : openManifest(options.manifest, application.folder);
  const resources = bundle?.resources;
  const environment = await loadEnvironment({ folder: application.folder, args, profiles, properties, resources });
  const { projectRoot } = environment.classpath;
  const fileOptions = { applicationFile: application.file, callingFile: how.callingFile, projectRoot, load };
  const modules = bundle?.modules ?? new FileModules(fileOptions);
  const { replacements, closesOnSignal } = how;
  return startApplication({
    application,
    environment,
    args,
    modules,
    replacements,
    closesOnSignal,
    framework: FRAMEWORK,
  });
}

/** Starts an application from its `@BootApplication` class, and resolves once its beans and runners are done. */
export function runApplication(application: Class, options: ApplicationOptions = {}): Promise<ApplicationContext> {
  const how = { replacements: [], closesOnSignal: true, callingFile: callerFile(runApplication) };
  return launch(application, { ...options, args: options.args ?? process.argv.slice(2) }, how);
}
