import type { ModuleLoader } from '../support/load-module';
import { splitBundled } from './bundled-files';
import type { ObjectType } from './declared-type';
import { loadClasses } from './result-classes';
import { declarationFileOf, openModule } from './syntax/open-module';
import { exportsOf } from './syntax/resolve-name';
import { readDeclared } from './types/named-types';
import { contextOf } from './types/read-type';

/** The classes, interfaces and object types that these files export. No code runs. */
export function exportedTypes(files: readonly string[]): ObjectType[] {
  const entities = files
    .flatMap((file) => declarationFileOf(file) ?? [])
    .flatMap((file) => exportsOf(openModule(file)));
  const types = entities.map((entity) => readDeclared(entity, [], contextOf(entity.scope))?.type);
  return [...new Set(types.filter((type) => type?.kind === 'object'))];
}

/** For `type-aliases-package`: the exported types of these files, with their classes loaded. */
export async function scanTypes(files: readonly string[], load: ModuleLoader): Promise<ObjectType[]> {
  const { bundled, onDisk } = splitBundled(files);
  const types = exportedTypes(onDisk);
  await loadClasses(types, load);
  return [...new Set([...bundled.flatMap((file) => file.types), ...types])];
}
