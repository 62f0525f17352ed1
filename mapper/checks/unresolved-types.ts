import type { DeclaredType } from '../../declarations/declared-type';
import { isInPackage } from '../../declarations/syntax/module-files';
import { readSource } from '../../declarations/syntax/open-module';
import type { Compilation } from '../compilation';
import { isFile, type Origin } from '../../support';
import { isRawSql } from '../sql/raw-sql';
import type { Warn } from './warning';

/** The first line, from the start of a type on, that declares the field. Else the start. */
function placeOfField({ file, line = 1 }: Origin, name: string): Origin {
  // An application that runs from a manifest has no sources.
  if (!isFile(file)) return { file, line };
  const declares = new RegExp(`(^|\\W)${name.replace(/\W/g, '\\$&')}['"]?[?!]?:`);
  const offset = readSource(file)
    .split('\n')
    .slice(line - 1)
    .findIndex((text) => declares.test(text));
  return { file, line: line + Math.max(0, offset) };
}

/** Warns of each type in the mappers' signatures, at any depth, that could not be followed to a declaration. */
export function checkDeclaredTypes({ mappers, context }: Compilation, warn: Warn): void {
  const seen = new Set<DeclaredType>();
  const visit = (type: DeclaredType, what: string, place: () => Origin): void => {
    if (context.types.handlers.forType(type)) return;
    if ('element' in type) visit(type.element, what, place);
    if (type.kind === 'unknown' && type.unresolved !== undefined && !isRawSql(type)) {
      const message = `The type ${type.unresolved} of ${what} cannot be followed to a declaration, so its values are neither checked nor converted. Check its import, or give it a TypeHandler.`;
      warn('unresolved-type', place(), message, type.unresolved);
    }
    if (type.kind !== 'object' || seen.has(type) || isInPackage(type.origin?.file ?? '')) return;
    seen.add(type);
    // A field is reported where it is declared.
    for (const source of type.madeFrom ?? []) visit(source, what, place);
    for (const [name, field] of type.fields) {
      if (type.madeFrom?.some(({ fields }) => fields.get(name)?.type === field.type)) continue;
      visit(field.type, `${type.name ?? what}.${name}`, () => placeOfField(type.origin ?? place(), name));
    }
  };
  for (const { name, declaredIn, origin, row, parameters } of [...mappers.values()].flatMap(({ methods }) => methods)) {
    visit(row, `the result of ${declaredIn}.${name}`, () => origin);
    for (const parameter of parameters) {
      visit(parameter.type, `${parameter.name} in ${declaredIn}.${name}`, () => origin);
    }
  }
}
