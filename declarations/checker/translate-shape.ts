// The fields and the constructor of an object type, and the parameters of a signature, as the checker has them.
import type * as TS from 'typescript';
import type { DeclaredClass, DeclaredField, ObjectType } from '../declared-type';
import { beanProperty } from '../types/object-shape';
import { fieldOf, type Reading, type Shape, STRIPPED } from '../types/reading';
import { constructorParameter, parameterOf, type ParameterReading } from '../types/signatures';
import { compiler } from './compiler';
import { annotationOf, hasModifier, initialValueOf, isErrorType, targetOf } from './nodes';
import type { Checked } from './program';

export interface Translating {
  readonly checked: Checked;
  read(type: TS.Type, written?: TS.TypeNode): Reading;
}

/** The type of a property or a parameter. */
function readValue(symbol: TS.Symbol, translator: Translating): Reading {
  const ts = compiler();
  const { checker } = translator.checked;
  const declaration = symbol.declarations?.[0];
  const written = annotationOf(declaration);
  const type = checker.getTypeOfSymbol(symbol);
  if (written) {
    // The checker has added `undefined` to one that is marked `?`.
    const declared = checker.getTypeFromTypeNode(written);
    const isSame = declared === type || checker.getNullableType(declared, ts.TypeFlags.Undefined) === type;
    return translator.read(isSame ? declared : type, written);
  }
  const initial = initialValueOf(declaration);
  if (initial && isErrorType(type)) return { type: { kind: 'unknown', unresolved: `typeof ${initial.getText()}` } };
  // `readonly count = 0` is a default that a column replaces.
  const isOneValue = checker.getNonNullableType(type).isLiteral();
  if (initial) return translator.read(isOneValue ? checker.getBaseTypeOfLiteralType(type) : type);
  const isPrivate = declaration && hasModifier(declaration, ts.ModifierFlags.Private);
  return isPrivate && declaration.getSourceFile().isDeclarationFile ? STRIPPED : translator.read(type);
}

export function parametersOf(signature: TS.Signature, translator: Translating): ParameterReading[] {
  const ts = compiler();
  const { checker } = translator.checked;
  return signature.parameters.map((symbol, index) => {
    const node = symbol.declarations?.find(ts.isParameter);
    return parameterOf(readValue(symbol, translator), {
      name: !node || ts.isIdentifier(node.name) ? symbol.name : `param${index + 1}`,
      isMarked: node !== undefined && (node.initializer !== undefined || checker.isOptionalParameter(node)),
      isRest: node?.dotDotDotToken !== undefined,
    });
  });
}

function exportSiteOf(symbol: TS.Symbol, source: TS.SourceFile, checked: Checked): DeclaredClass['exportedAs'] {
  const module = checked.checker.getSymbolAtLocation(source);
  const exported = module ? checked.checker.getExportsOfModule(module) : [];
  const names = exported.filter((each) => targetOf(each, checked) === symbol).map(({ name }) => name);
  const name = names.includes(symbol.name) ? symbol.name : names[0];
  return name === undefined ? undefined : { file: checked.moduleOf(source).loaded, name };
}

function classOf(type: TS.Type, fields: Shape['fields'], translator: Translating): DeclaredClass | undefined {
  const ts = compiler();
  const node = type.getSymbol()?.declarations?.find(ts.isClassLike);
  if (!node || hasModifier(node, ts.ModifierFlags.Abstract)) return undefined;
  const signature = translator.checked.checker.getTypeOfSymbol(type.symbol).getConstructSignatures().at(-1);
  const parameters = signature ? parametersOf(signature, translator).map(constructorParameter) : [];
  return {
    // A constructor knows nothing of this use's type arguments, but the fields do.
    constructorParameters: parameters.map((each) =>
      node.typeParameters ? { ...each, type: (fields.get(each.name) ?? each).type } : each,
    ),
    exportedAs: exportSiteOf(type.symbol, node.getSourceFile(), translator.checked),
  };
}

function partsOf(type: TS.Type): readonly TS.Type[] {
  if (type.isIntersection()) return type.types;
  const { modifiersType, target = type } = type as { modifiersType?: TS.Type; target?: TS.Type };
  return modifiersType ? [modifiersType] : (target.getBaseTypes() ?? []);
}

/** The checker leaves out a base that it cannot find. */
function hasLostBase(type: TS.Type, { checker }: Checked): boolean {
  const ts = compiler();
  const owners = (type.getSymbol()?.declarations ?? []).filter(
    (each) => ts.isClassLike(each) || ts.isInterfaceDeclaration(each),
  );
  return owners
    .flatMap((owner) => owner.heritageClauses ?? [])
    .filter((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword)
    .some((clause) => clause.types.some((base) => isErrorType(checker.getTypeAtLocation(base))));
}

function isUnfinished(type: TS.Type, checked: Checked): boolean {
  return hasLostBase(type, checked) || partsOf(type).some((part) => isUnfinished(part, checked));
}

export function shapeOfType(type: TS.Type, translator: Translating): Shape {
  const ts = compiler();
  const { checker } = translator.checked;
  const fields = new Map<string, DeclaredField>();
  const computed: string[] = [];
  for (const symbol of checker.getPropertiesOfType(type)) {
    // These are how the checker spells symbols and `#private` names.
    if (/^__[@#]/.test(symbol.escapedName as string)) continue;
    const declarations = symbol.declarations ?? [];
    const hasSetter = declarations.some(ts.isSetAccessor);
    if (declarations.some((each) => ts.isMethodDeclaration(each) || ts.isMethodSignature(each))) {
      computed.push(...beanProperty(symbol.name));
    } else if (declarations.some(ts.isGetAccessor) && !hasSetter) {
      computed.push(symbol.name);
    } else {
      const reading = readValue(symbol, translator);
      const hasDefault = hasSetter || declarations.some(initialValueOf);
      const isMarked = (symbol.flags & ts.SymbolFlags.Optional) !== 0;
      if (reading.form?.kind !== 'function') fields.set(symbol.name, fieldOf(reading, isMarked || hasDefault));
    }
  }
  const parts = partsOf(type).map((part) => translator.read(part).type);
  const madeFrom = parts.filter((part): part is ObjectType => part.kind === 'object');
  return {
    fields,
    open: checker.getIndexInfosOfType(type).length > 0 || isUnfinished(type, translator.checked),
    madeFrom,
    computed: computed.filter((name) => !fields.has(name)),
    // `Order & { lines: Line[] }` is still an Order.
    class: type.isIntersection() ? madeFrom.find((part) => part.class)?.class : classOf(type, fields, translator),
  };
}
