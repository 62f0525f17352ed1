// Finds the parts of a project by reading its files. None of its code runs.
import { basename, dirname, join } from 'node:path';
import { FileModules } from '../../container/scan/file-modules';
import type { ModuleSource } from '../../container/scan/module-source';
import type { CallUse } from '../../declarations/static-decorators';
import { isTypeScript } from '../../declarations/syntax/module-files';
import { decoratedMappersOf, readStaticMappers, type StaticMapper } from '../../mapper/discovery/static-mappers';
import type { Problem } from '../../support';
import { classOf, type ClassUse, classUsesIn, findApplication, namedApplication } from './decorator-uses';
import { type ProjectConfig, projectConfig } from './project-config';
import { beanFilesAmong, importedFrom, type MapperScanUse, Scans } from './scans';
import { SourceCode } from './source-code';
import { MANIFEST_NAME, projectRootOf, sourceFilesOf } from './source-files';

export interface Project {
  readonly root: string;
  /** None in a project that uses the engine without the container. */
  readonly application: ClassUse | undefined;
  /** The application class's folder, else the root. */
  readonly folder: string;
  /** The project's own code, in the application's language. */
  readonly sourceFiles: readonly string[];
  /** Lists modules as the running application does. It loads none: every module has no exports. */
  readonly modules: Pick<ModuleSource, 'list' | 'load'>;
  /** The files that the application's scan covers, and those of them that it loads. */
  readonly scannedFiles: readonly string[];
  readonly beanFiles: readonly string[];
  /** The files of the classes that `@Import` names. */
  readonly importedFiles: readonly string[];
  readonly mapperScans: readonly MapperScanUse[];
  /** Each `new SqlSessionFactoryBean(…)`. */
  readonly factories: readonly CallUse[];
  /** Those that are scanned, marked `@Mapper`, or named in `addMapper`, `getMapper` or `new MapperFactoryBean`. */
  readonly mappers: readonly StaticMapper[];
  readonly config: ProjectConfig;
  /** What start-up would reject, apart from the mappers' own problems. */
  readonly problems: readonly Problem[];
  /** Arguments that are not constant, so that the lists above may be incomplete. */
  readonly unread: readonly Problem[];
}

const MAPPER_CALLS = ['addMapper', 'getMapper', 'MapperFactoryBean'];

function modulesLike(file: string, projectRoot: string): Project['modules'] {
  const modules = new FileModules({ applicationFile: file, callingFile: undefined, projectRoot });
  return {
    list: (location, folder) =>
      modules.list(location, folder).filter((path) => !basename(path).startsWith(MANIFEST_NAME)),
    load: () => Promise.resolve({}),
  };
}

/** Where the project is: around the working directory, or around the application file that `--app` names. */
export function locateProject(
  appFile: string | undefined,
): Pick<Project, 'root' | 'application' | 'folder' | 'sourceFiles'> {
  const named = appFile === undefined ? undefined : namedApplication(appFile);
  const root = projectRootOf(named ? dirname(named.file) : process.cwd());
  const { typeScript, javaScript } = sourceFilesOf(root);
  // Where there is TypeScript, JavaScript is most likely made from it.
  const application = named ?? findApplication(typeScript) ?? findApplication(javaScript);
  const sourceFiles = (application ? isTypeScript(application.file) : typeScript.length > 0) ? typeScript : javaScript;
  return { root, application, folder: application ? dirname(application.file) : root, sourceFiles };
}

export function findProject(appFile: string | undefined): Project {
  const { root, application, folder, sourceFiles } = locateProject(appFile);
  const modules = modulesLike(application?.file ?? sourceFiles[0] ?? join(root, 'index.ts'), root);

  const scans = new Scans(modules);
  const scannedFiles = application ? scans.applicationScan(application) : [];
  const beanFiles = beanFilesAmong(scannedFiles);
  const started = application ? [application.file, ...beanFiles] : sourceFiles;
  const importedFiles = importedFrom(started);
  const used = [...new Set([...started, ...importedFiles])];
  const mapperScans = classUsesIn(used, 'MapperScan').map((use) => scans.mapperScan(use));
  const code = new SourceCode(used);
  const mappers = readStaticMappers([
    ...mapperScans.flatMap((scan) => scan.mappers),
    ...used.flatMap(decoratedMappersOf),
    ...code.calls(...MAPPER_CALLS).flatMap((call) => classOf(call.arguments[0]) ?? []),
  ]);
  const factories = code.calls('SqlSessionFactoryBean');
  const { problems, unread } = scans;
  const parts = { modules, scannedFiles, beanFiles, importedFiles, mapperScans, factories, mappers };
  return { root, application, folder, sourceFiles, ...parts, config: projectConfig(folder), problems, unread };
}
