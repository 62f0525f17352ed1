import type { ExportSite } from '../../declarations/loaded-modules';
import type { ClassSource } from '../../declarations/read-mapper';
import { classesOf } from '../../declarations/static-decorators';
import { isJavaScript } from '../../declarations/syntax/module-files';
import { declarationFileOf, openModule } from '../../declarations/syntax/open-module';
import { exportedAs } from '../../declarations/types/object-shape';

export function classesIn(file: string): ClassSource[] {
  return classesOf(openModule(declarationFileOf(file) ?? file));
}

/** Where a class is exported. CommonJS exports by assignment, and is taken to keep the class's own name. */
export function exportOf({ entity }: ClassSource): ExportSite | undefined {
  const { name, scope } = entity;
  if (scope.parent || !isJavaScript(scope.source.file)) return exportedAs(entity);
  const { file, text } = scope.source;
  if (new RegExp(`\\bmodule\\.exports\\s*=\\s*${name}\\b`).test(text)) return { file, name: 'default' };
  const isAssigned = new RegExp(`\\bexports(\\.${name}\\s*=|\\s*=\\s*\\{[^}]*\\b${name}\\b)`).test(text);
  return exportedAs(entity) ?? (isAssigned ? { file, name } : undefined);
}

/** What `valueOf` makes of each of a module's exported classes, by export name. */
export function mapExportedClasses<T>(file: string, valueOf: (source: ClassSource) => T): Record<string, T> {
  const entries = classesIn(file).flatMap((source) => {
    const site = exportOf(source);
    return site ? [[site.name, valueOf(source)] as const] : [];
  });
  return Object.fromEntries(entries);
}
