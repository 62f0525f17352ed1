import type { DeclaredType, Gap, ObjectType } from '../../declarations/declared-type';
import { isInPackage } from '../../declarations/syntax/module-files';
import { readSource } from '../../declarations/syntax/open-module';
import { mentions } from '../../declarations/types/read-through';
import type { Compilation } from '../compilation';
import { isFile, type Origin } from '../../support';
import { isRawSql } from '../sql/raw-sql';
import type { Caller } from './rule-levels';
import type { Levels } from './rules';
import type { Reporter, Warn } from './warning';

/** The types that were seen for the methods that have the same levels. */
interface Walk {
  readonly warn: Warn;
  readonly seen: Set<ObjectType>;
}

/** The first line, from the start of a type on, that declares the field. Else the start. */
function placeOfField({ file, line = 1 }: Origin, name: string): Origin {
  // An application that runs from a manifest has no sources.
  if (!isFile(file)) return { file, line };
  const declares = new RegExp(`(^|\\W)${name.replace(/\W/g, '\\$&')}['"]?[?!]?[:;]`);
  const offset = readSource(file)
    .split('\n')
    .slice(line - 1)
    .findIndex((text) => declares.test(text));
  return { file, line: line + Math.max(0, offset) };
}

const UNCONVERTED = 'so its values are neither checked nor converted';

/** A type and all that it was made from. */
function partsOf(type: ObjectType): ObjectType[] {
  return [type, ...(type.madeFrom ?? []).flatMap(partsOf)];
}

/** A .d.ts spells a private method as it does a private field. Only the class can tell them apart. */
function warnOfPrivateFields(type: ObjectType, warn: Warn): void {
  const prototype = type.class?.value?.prototype as object | undefined;
  if (!prototype) return;
  for (const [name, { type: field }] of type.fields) {
    if (field.kind !== 'unknown' || !field.stripped || name in prototype) continue;
    const owner = partsOf(type).findLast((part) => part.origin && part.fields.has(name)) ?? type;
    if (!owner.origin || isInPackage(owner.origin.file)) continue;
    const message =
      `${owner.name}.${name} is private, and a .d.ts file leaves out the type of a private field, ${UNCONVERTED} ` +
      'as they are when the sources run. Make it protected or public or, if no column fills it, #private.';
    warn('unresolved-type', placeOfField(owner.origin, name), message);
  }
}

/** Warns of each type that a signature or XML names, at any depth, that could not be followed to a declaration. */
export function checkDeclaredTypes(compilation: Compilation, reporter: Reporter): void {
  const { mappers, context } = compilation;
  const { handlers } = context.types;
  const walks = new Map<Levels | undefined, Walk>();
  const walkFor = (caller: Caller): Walk => {
    const own = reporter.levelsOf(caller);
    if (!walks.has(own)) walks.set(own, { warn: reporter.warnOf(undefined, own), seen: new Set() });
    return walks.get(own)!;
  };
  const methods = [...mappers.values()].flatMap((mapper) =>
    mapper.methods.map((method) => ({
      method,
      walk: walkFor({ id: compilation.statementIdOf(mapper, method), mapper, method }),
    })),
  );
  // The check of result properties has run, so every result type has been looked up.
  const scanned = context.types.names.scannedInUse();
  const gaps = [...[...mappers.values()].flatMap(({ declaration }) => declaration.gaps ?? []), ...scanned.gaps];
  const unreported = new Set<Gap>(gaps);

  const warnOfType = (text: string, what: string, place: Origin, warn: Warn): void => {
    const causes = gaps.filter(({ name }) => mentions(text, name));
    const here = causes.filter(({ origin }) => origin.file === place.file && origin.line === place.line);
    const cause = here[0] ?? causes[0];
    for (const gap of causes) if (gap.remedy === cause?.remedy) unreported.delete(gap);
    const message = cause
      ? `The type ${text} of ${what} cannot be followed to a declaration, ${UNCONVERTED}. ${cause.remedy} Or give it a TypeHandler.`
      : `The type ${text} of ${what} is none that a column can be converted to, ${UNCONVERTED}. Give it a TypeHandler, or declare another type.`;
    warn('unresolved-type', place, message, text);
  };

  const visit = (type: DeclaredType, what: string, place: () => Origin, walk: Walk): void => {
    const { warn, seen } = walk;
    if (handlers.forType(type)) return;
    if ('element' in type) visit(type.element, what, place, walk);
    if (type.kind === 'unknown' && type.unresolved !== undefined && !isRawSql(type)) {
      warnOfType(type.unresolved, what, place(), warn);
    }
    if (type.kind !== 'object' || seen.has(type) || isInPackage(type.origin?.file ?? '')) return;
    seen.add(type);
    // A field is reported where it is declared.
    for (const source of type.madeFrom ?? []) visit(source, what, place, walk);
    for (const [name, field] of type.fields) {
      if (type.madeFrom?.some(({ fields }) => fields.get(name)?.type === field.type)) continue;
      visit(field.type, `${type.name ?? what}.${name}`, () => placeOfField(type.origin ?? place(), name), walk);
    }
  };
  for (const { method, walk } of methods) {
    const { name, declaredIn, origin, row } = method;
    visit(row, `the result of ${declaredIn}.${name}`, () => origin, walk);
  }
  for (const [type, origin] of scanned.types) visit(type, 'the result', () => origin, walkFor({}));
  // Only so far are they the types of rows. A parameter's private fields are its own affair.
  for (const { seen, warn } of walks.values()) for (const type of seen) warnOfPrivateFields(type, warn);
  for (const { method, walk } of methods) {
    const { name, declaredIn, origin, parameters } = method;
    for (const parameter of parameters) {
      visit(parameter.type, `${parameter.name} in ${declaredIn}.${name}`, () => origin, walk);
    }
  }

  // These leave no trace in a type: a base, a part of an intersection, what a type is worked out from.
  const warnOfGap = (gap: Gap, caller: Caller): void => {
    const { name, origin, remedy } = gap;
    if (!unreported.has(gap) || handlers.forType({ kind: 'unknown', unresolved: name })) return;
    const message = `The type ${name} cannot be followed to a declaration, so what is made from it may lack fields or their types. ${remedy}`;
    const own = methods.find(({ method }) => method.origin.file === origin.file && method.origin.line === origin.line);
    (own?.walk ?? walkFor(caller)).warn('unresolved-type', origin, message, name);
  };
  for (const mapper of mappers.values()) for (const gap of mapper.declaration.gaps ?? []) warnOfGap(gap, { mapper });
  for (const gap of scanned.gaps) warnOfGap(gap, {});
}
