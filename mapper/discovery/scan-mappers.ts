import { readExport, splitBundled } from '../../declarations/loaded-modules';
import { asClass, type ClassSource } from '../../declarations/read-mapper';
import { isDeclarationFile } from '../../declarations/syntax/module-files';
import { declarationFileOf, openModule, readSource } from '../../declarations/syntax/open-module';
import { exportsOf } from '../../declarations/syntax/resolve-name';
import { exportedAs } from '../../declarations/types/object-shape';
import { type Class, located, type ModuleLoader, problemAt } from '../../support';
import { log } from '../log';
import { prepareDeclarations, REMEDIES } from './declaration-of';
import { exportedClass } from './find-class';
import { isDecoratedMapper } from './mapper-decorator';

/** As written, and as compilers emit it: `(0, beanbatis_1.Mapper)(…)`. */
const MAPPER_CALL = /\b(?<!\b(?:new|function)\s+(?:[\w$]+\.)*)Mapper\)?\s*\(/;

const notLoaded = (name: string): string =>
  `A scan does not load the entry file again, so it leaves out ${name}. Move it, or write @MapperScan(${name}).`;

/** The non-generic abstract classes that a file exports. */
export function abstractClassesOf(file: string): ClassSource[] {
  const declarations = declarationFileOf(file);
  if (declarations === undefined || !/\babstract\b|\bexport\s*[*{]/.test(readSource(declarations))) return [];
  const classes = exportsOf(openModule(declarations)).flatMap((entity) => asClass(entity) ?? []);
  return classes.filter(({ node }) => node.abstract && !node.typeParameters);
}

/** For `@MapperScan`: loads the mappers of these files, and no file without one. `declarationOf` then knows them. */
export async function scanMappers(files: readonly string[], load: ModuleLoader): Promise<Class[]> {
  const { bundled, onDisk } = splitBundled(files);
  const modules = onDisk.filter((file) => !isDeclarationFile(file));
  const mappers = new Map<Class, ClassSource | undefined>();
  for (const type of bundled.flatMap((file) => file.mappers)) mappers.set(type, undefined);
  for (const file of modules) {
    for (const source of abstractClassesOf(file)) {
      const site = exportedAs(source.entity);
      const type = site && readExport(await load(site.file), site.name);
      if (typeof type === 'function') mappers.set(type as Class, source);
      else log.log('warn', located(source.entity.scope.originOf(source.node), notLoaded(source.entity.name)));
    }
    if (!MAPPER_CALL.test(readSource(file))) continue;
    const exports = await load(file);
    for (const [name, type] of [...Object.entries(exports), ['default', exports] as const]) {
      if (!isDecoratedMapper(type) || mappers.has(type)) continue;
      const source = exportedClass(file, name);
      if (!source?.node.typeParameters) mappers.set(type, source);
    }
  }
  if (mappers.size === 0) refuseUndeclaredClasses(modules);
  await prepareDeclarations(mappers, load);
  return [...mappers.keys()];
}

/** Compiled without declarations, a mapper is an empty class like any other. */
function refuseUndeclaredClasses(files: readonly string[]): void {
  const file = files.find((path) => declarationFileOf(path) === undefined && /\bclass\b/.test(readSource(path)));
  if (file === undefined) return;
  throw problemAt({ file }, `This file has a class but no .d.ts beside it, so its mappers cannot be read. ${REMEDIES}`);
}

/** The same preparation for classes that are already in hand. */
export function prepareMappers(types: readonly Class[], load: ModuleLoader, callerFile?: string): Promise<void> {
  return prepareDeclarations(new Map(types.map((type) => [type, undefined])), load, callerFile);
}
