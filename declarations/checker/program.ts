// The compiler's program. Its options are the same for every project, so that types mean the same where no
// tsconfig.json is deployed; and the project's own imports are found as the reader finds them.
import { isBuiltin } from 'node:module';
import { dirname, join, normalize } from 'node:path';
import type * as TS from 'typescript';
import { isInPackage, type ModuleFile, moduleFileOf } from '../syntax/module-files';
import { compiler, compilerFile } from './compiler';
import { kindOfModule } from './globals';
import type { Inputs } from './inputs';
import { BUFFER_TYPES, KNOWN_FILE, OWN_TYPES } from './known-modules';

/** A program, and what only its making knows. */
export interface Checked {
  readonly program: TS.Program;
  readonly checker: TS.TypeChecker;
  readonly moduleOf: (source: TS.SourceFile) => ModuleFile;
}

/** Long enough for the `addMapper` calls of one start, which then parse each file once between them. */
const KEEP_PARSED_MS = 10_000;

const parsed = new Map<string, TS.SourceFile>();

function parse(file: string, text: string, options: TS.ScriptTarget | TS.CreateSourceFileOptions): TS.SourceFile {
  if (parsed.size === 0) setTimeout(() => parsed.clear(), KEEP_PARSED_MS).unref();
  if (parsed.get(file)?.text !== text) parsed.set(file, compiler().createSourceFile(file, text, options));
  return parsed.get(file)!;
}

function optionsWith(types: string[]): TS.CompilerOptions {
  const ts = compiler();
  return {
    target: ts.ScriptTarget.ESNext,
    lib: ['lib.esnext.d.ts'],
    libReplacement: false,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    customConditions: ['node'],
    jsx: ts.JsxEmit.Preserve,
    strict: true,
    allowJs: true,
    resolveJsonModule: true,
    noEmit: true,
    // Otherwise the order of a union's members depends on what the checker happened to meet first.
    stableTypeOrdering: true,
    types,
  };
}

function packageResolver(options: TS.CompilerOptions, host: TS.ModuleResolutionHost) {
  const ts = compiler();
  const cache = ts.createModuleResolutionCache('/', (name) => name, options);
  const packages = cache.getPackageJsonInfoCache();
  const byNode = { moduleResolution: ts.ModuleResolutionKind.NodeNext };
  const withoutExports = { ...options, resolvePackageJsonExports: false };
  const { CommonJS, ESNext } = ts.ModuleKind;
  return (specifier: string, importer: string): TS.ResolvedModuleFull | undefined => {
    const isModule = ts.getImpliedNodeFormatForFile(importer, packages, host, byNode) === ESNext;
    const resolve = (mode: TS.ResolutionMode): TS.ResolvedModuleFull | undefined =>
      ts.resolveModuleName(specifier, importer, options, host, cache, undefined, mode).resolvedModule;
    const attempts = [
      () => resolve(isModule ? ESNext : CommonJS),
      () => resolve(isModule ? CommonJS : ESNext),
      () => ts.resolveModuleName(specifier, importer, withoutExports, host).resolvedModule,
    ];
    for (const attempt of attempts) {
      const found = attempt();
      if (found && !/^\.[cm]?jsx?$/.test(found.extension)) return found;
    }
    return undefined;
  };
}

const extensionOf = (file: string): string => /(\.d)?\.\w+$/.exec(file)?.[0] ?? '';

/** `withNode` takes in @types/node, which is large, is seldom needed, and is seldom deployed. */
export function createProgram(
  project: string,
  roots: readonly ModuleFile[],
  inputs: Inputs,
  withNode: boolean,
): Checked {
  const ts = compiler();
  const libraries = dirname(compilerFile()!);
  const modules = new Map(roots.map((root) => [root.file, root]));
  const moduleAt = (name: string): ModuleFile => modules.get(normalize(name)) ?? moduleFileOf(normalize(name));
  const globals = inputs.look('globals', project, kindOfModule(roots[0]!.loaded));
  const packages = globals.packages.filter((name) => name !== 'node' && name !== '*');
  const options = optionsWith(withNode ? ['node', ...packages] : packages);

  const textOf = (file: string): string | undefined => {
    if (file === KNOWN_FILE) return withNode ? OWN_TYPES : OWN_TYPES + BUFFER_TYPES;
    return normalize(dirname(file)) === libraries ? ts.sys.readFile(file) : inputs.read(file);
  };
  const disk: TS.ModuleResolutionHost = {
    readFile: textOf,
    fileExists: (file) => inputs.look('isFile', file),
    directoryExists: (folder) => inputs.look('isFolder', folder),
    realpath: (path) => inputs.look('realPath', path),
    getCurrentDirectory: () => project,
  };
  const resolvePackage = packageResolver(options, disk);
  const resolveImport = (specifier: string, importer: string): TS.ResolvedModuleFull | undefined => {
    if (specifier === 'beanbatis' || isBuiltin(specifier)) return undefined;
    const { file, loaded } = moduleAt(importer);
    const own = isInPackage(file) ? undefined : inputs.look('ownImport', specifier, file, loaded);
    if (!own) return resolvePackage(specifier, importer);
    if (!modules.has(own.file)) modules.set(own.file, own);
    return { resolvedFileName: own.file.replaceAll('\\', '/'), extension: extensionOf(own.file) };
  };
  const resolveTypes = (name: string, importer: string): TS.ResolvedTypeReferenceDirectiveWithFailedLookupLocations =>
    name === 'node' && !withNode
      ? { resolvedTypeReferenceDirective: undefined }
      : ts.resolveTypeReferenceDirective(name, importer, options, disk);

  const host: TS.CompilerHost = {
    ...disk,
    getCurrentDirectory: () => project,
    getSourceFile(file, parsing) {
      const text = textOf(file);
      return text === undefined ? undefined : parse(file, text, parsing);
    },
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map(({ text }) => ({ resolvedModule: resolveImport(text, importer) })),
    resolveTypeReferenceDirectiveReferences: (references, importer) =>
      references.map((each) => resolveTypes(typeof each === 'string' ? each : each.fileName, importer)),
    getDefaultLibLocation: () => libraries,
    getDefaultLibFileName: () => join(libraries, 'lib.esnext.d.ts'),
    getCanonicalFileName: (file) => file,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => '\n',
    writeFile: () => undefined,
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
  };
  const program = ts.createProgram([KNOWN_FILE, ...globals.files, ...modules.keys()], options, host);
  return { program, checker: program.getTypeChecker(), moduleOf: (source) => moduleAt(source.fileName) };
}
