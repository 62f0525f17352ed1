import type { DeclaredType } from '../../declarations/declared-type';
import { signatureTypes } from '../../declarations/result-classes';
import type { Sources } from '../../mapper/compilation';

/** The files of a configuration's XML, of its mappers, and of the types that those lead to. */
export function filesOf({ xml, unreadable, mappers, declaredTypes }: Sources): string[] {
  const declarations = [...mappers.values()];
  const types = new Set<DeclaredType>([...declaredTypes, ...declarations.flatMap(signatureTypes)]);
  const origins = [...xml, ...declarations, ...declarations.flatMap(({ methods }) => methods)].map(
    ({ origin }) => origin,
  );
  for (const type of types) {
    if ('element' in type) types.add(type.element);
    if (type.kind !== 'object') continue;
    if (type.origin) origins.push(type.origin);
    for (const base of type.madeFrom ?? []) types.add(base);
    for (const field of type.fields.values()) types.add(field.type);
  }
  return [...new Set([...origins, ...unreadable].map(({ file }) => file))];
}
