import { isUtf8 } from 'node:buffer';
import { relative, sep } from 'node:path';
import type { StoredManifest, StoredModule } from '../../autoconfig/manifest/format';
import { findStarterFiles } from '../../container/scan/packages';
import type { ClassSource } from '../../declarations/read-mapper';
import { exportedTypes } from '../../declarations/read-exports';
import { decoratorsOf } from '../../declarations/static-decorators';
import type { Declared } from '../../declarations/syntax/lexical-scope';
import { openModule, readSource } from '../../declarations/syntax/open-module';
import { exportsOf } from '../../declarations/syntax/resolve-name';
import { readStaticMappers, scannedMappersOf, type StaticMapper } from '../../mapper/discovery/static-mappers';
import { isFile, withUnixLineEnds } from '../../support';
import type { Project } from '../project/find-project';
import { checkBundling } from './check-bundling';
import { classesIn, exportOf, mapExportedClasses } from './exported-classes';
import type { NamedFiles } from './named-files';
import { DeclarationStore } from './store-declarations';

/** A manifest whose modules have, in place of their exports, the files to import. */
export interface ManifestDraft extends Omit<StoredManifest, 'modules'> {
  readonly modules: ReadonlyMap<string, Omit<StoredModule, 'exports'> & { readonly file: string }>;
}

export const slashed = (path: string): string => path.replaceAll(sep, '/');

const ENUM_FORMS = ['TSEnumDeclaration', 'VariableDeclarator'];

const loadedFileOf = (file: string): string => openModule(file).source.loaded;

/** The exported classes that config XML names. */
function configClasses({ sourceFiles }: Project, { classNames }: NamedFiles): ClassSource[] {
  return sourceFiles
    .filter((file) => [...classNames].some((name) => readSource(file).includes(`class ${name}`)))
    .flatMap(classesIn)
    .filter((source) => classNames.has(source.entity.name) && exportOf(source));
}

/** The files that export an enum, or an object of constants, that config XML names. */
function configEnumFiles({ sourceFiles }: Project, { classNames }: NamedFiles): string[] {
  const isNamedEnum = (entity: Declared): boolean =>
    classNames.has(entity.name) && entity.nodes.some(({ type }) => ENUM_FORMS.includes(type));
  return sourceFiles
    .filter((file) => [...classNames].some((name) => readSource(file).includes(name)))
    .flatMap((file) => exportsOf(openModule(file)).filter(isNamedEnum))
    .map(({ scope }) => scope.source.loaded);
}

function storedResources(resources: NamedFiles['resources']): StoredManifest['resources'] {
  const entries = [...resources].map(([name, content]) => {
    const bytes = Buffer.from(content);
    // With these line ends, a text is the same on whichever system it was checked out.
    const isText = isUtf8(bytes) && !bytes.includes(0);
    return [name, isText ? withUnixLineEnds(bytes.toString()) : { base64: bytes.toString('base64') }] as const;
  });
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** `methods` are there at run time, but another mapper can be told by nothing but its export. */
const needsDeclaration = ({ source, hasMethods }: StaticMapper): boolean =>
  !hasMethods || exportOf(source) !== undefined;

/** The files whose classes the container or the engine looks for, mappers and their types aside. */
function classFiles(project: Project, named: NamedFiles): string[] {
  const { application, beanFiles, importedFiles, root } = project;
  const isOtherBean = (source: ClassSource): boolean =>
    source.node !== application?.source.node && exportOf(source) !== undefined && decoratorsOf(source).length > 0;
  // The application's own file imports the manifest, so it is imported back only where that is of use.
  const ownFile = application && classesIn(application.file).some(isOtherBean) ? [application.file] : [];
  return [
    ...beanFiles,
    ...ownFile,
    ...importedFiles.map(loadedFileOf),
    ...findStarterFiles(root),
    ...named.handlerFiles,
    ...configEnumFiles(project, named),
  ];
}

/** The indexes of the mappers that `@MapperScan` finds in each file. */
function scanResults({ mapperScans }: Project, mappers: readonly StaticMapper[]): Map<string, number[]> {
  const indexes = new Map(mappers.map(({ source }, index) => [source.node, index]));
  const results = new Map<string, number[]>();
  for (const file of mapperScans.flatMap((scan) => scan.files)) {
    const found = new Set(scannedMappersOf(file).flatMap(({ node }) => indexes.get(node) ?? []));
    if (found.size > 0) results.set(file, [...found]);
  }
  return results;
}

/** Gathers all that the application would look for on disk. */
export function buildManifest(project: Project, named: NamedFiles): ManifestDraft {
  const configured = configClasses(project, named);
  const sources = [...project.mappers.map(({ source }) => source), ...configured.filter(({ node }) => node.abstract)];
  const mappers = readStaticMappers(sources).filter(needsDeclaration);
  checkBundling(project, named, mappers);

  const scanned = scanResults(project, mappers);
  const configuredFiles = configured.map(({ entity }) => entity.scope.source.loaded);
  const files = new Set([...classFiles(project, named), ...configuredFiles, ...scanned.keys(), ...named.typeFiles]);
  const fileName = (file: string): string => slashed(relative(project.root, file)) || '.';
  const include = (file: string): string => {
    files.add(file);
    return fileName(file);
  };
  const store = new DeclarationStore({ fileName, moduleKey: (file) => (isFile(file) ? include(file) : undefined) });
  const stored = mappers.flatMap(({ source, declaration }) => {
    const site = exportOf(source);
    return site ? [store.mapper(declaration, { module: include(site.file), export: site.name })] : [];
  });
  const types = new Map([...exportedTypes([...named.typeFiles])].map(([file, found]) => [file, store.scanned(found)]));
  const objects = store.objects();

  const modules = [...files].map((file) => {
    // A class that the manifest names is found only by a scan, and the beans beside the application class need none.
    const isUnscannedApplication = file === project.application?.file && !project.scannedFiles.includes(file);
    const classes = isUnscannedApplication ? {} : mapExportedClasses(file, ({ entity }) => entity.name);
    return [include(file), { file, classes, mappers: scanned.get(file), ...types.get(file) }] as const;
  });
  return {
    format: stored.some(({ tableRow, methods }) => tableRow || methods.some(({ returns }) => returns === 'set'))
      ? 2
      : 1,
    folder: fileName(project.folder),
    modules: new Map(modules),
    mappers: stored,
    objects,
    resources: storedResources(named.resources),
  };
}
