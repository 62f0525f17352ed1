import type * as TS from 'typescript';
import { type MethodReading, methodOf, NOT_A_METHOD, OVERLOADED } from '../read-method';
import { compiler } from './compiler';
import { GapFinder } from './find-gaps';
import { TABLE_ROW } from './known-modules';
import { annotationOf, hasModifier, textOf } from './nodes';
import type { Checked } from './program';
import type { Answer, Answered, Question } from './questions';
import { parametersOf } from './translate-shape';
import { Translator } from './translate-type';

type TypeDeclaration = TS.ClassDeclaration | TS.InterfaceDeclaration | TS.TypeAliasDeclaration;

function findDeclaration(within: TS.Node, question: Question): TypeDeclaration | undefined {
  const ts = compiler();
  const { name, offset } = question;
  return ts.forEachChild(within, (node) => {
    if (offset !== undefined && (offset < node.pos || node.end <= offset)) return undefined;
    const inner = offset === undefined ? undefined : findDeclaration(node, question);
    const isType = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    return inner ?? (isType && (node.name?.text ?? 'default') === name ? node : undefined);
  });
}

/** The type arguments that a class and its bases give to their own bases. */
function baseArgumentsOf(type: TS.Type): TS.TypeNode[] {
  const ts = compiler();
  const clauses = type.getSymbol()?.declarations?.find(ts.isClassLike)?.heritageClauses;
  const own = clauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.typeArguments ?? [];
  const bases = ((type as Partial<TS.TypeReference>).target ?? type).getBaseTypes() ?? [];
  return [...own, ...bases.flatMap(baseArgumentsOf)];
}

function readMember(symbol: TS.Symbol, translator: Translator): MethodReading {
  const { checker } = translator.checked;
  const [signature, overload] = checker.getNonNullableType(checker.getTypeOfSymbol(symbol)).getCallSignatures();
  if (overload) return OVERLOADED;
  if (!signature) return NOT_A_METHOD;
  const written = annotationOf(signature.declaration);
  const type = signature.getReturnType();
  const isImplied = !written && type.flags & compiler().TypeFlags.Any;
  const text = written ? textOf(written) : checker.typeToString(type);
  const returned = isImplied ? undefined : { text, reading: translator.read(type, written) };
  return methodOf(returned, parametersOf(signature, translator));
}

/** Its object types work out their fields when they are first read. */
export function answer(question: Question, checked: Checked): Answer {
  const ts = compiler();
  const { checker, program } = checked;
  const source = program.getSourceFile(question.file);
  const declaration = source && findDeclaration(source, question);
  if (!declaration) return {};
  // A translator of its own makes the answer the same in whichever batch the question comes.
  const translator = new Translator(checked);
  const finder = new GapFinder(checked);
  const type = checker.getTypeAtLocation(declaration);
  if (question.wants === 'type') {
    const written = ts.isTypeAliasDeclaration(declaration) ? declaration.type : undefined;
    return { type: { value: translator.read(type, written).type, gaps: finder.gapsOf([declaration]) } };
  }

  const baseArguments = baseArgumentsOf(type);
  for (const node of baseArguments) translator.rememberAsWritten(node);
  const methods = new Map<string, Answered<MethodReading>>();
  for (const symbol of checker.getPropertiesOfType(type)) {
    const nodes = (symbol.declarations ?? []).filter((node) => hasModifier(node, ts.ModifierFlags.Abstract));
    if (nodes.length === 0) continue;
    const isInherited = nodes[0]!.parent !== declaration;
    const gaps = finder.gapsOf(isInherited ? [...nodes, ...baseArguments] : nodes);
    methods.set(symbol.name, { value: readMember(symbol, translator), gaps });
  }
  const row = type.getProperty(TABLE_ROW);
  if (!row) return { methods };
  const value = translator.read(checker.getTypeOfSymbol(row)).type;
  return { methods, type: { value, gaps: finder.gapsOf(baseArguments) } };
}
