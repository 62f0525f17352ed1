// From the syntax tree of a Java file to its declarations.
import type { Node } from 'web-tree-sitter';
import { displayPath } from '../../support';
import { dottedName, partOf, partsOf } from './parser';
import { readAnnotation, readExpression } from './read-expression';
import type { Declaration, JavaClass, JavaFile, JavaMethod, TypeParameter, Variable, WrittenType } from './syntax';

const OBJECT: WrittenType = { name: 'Object', args: [] };
const CLASS = /^(class|interface|enum|record)_declaration$/;

const isAnnotation = ({ type }: Node): boolean => type.endsWith('annotation');
const arrayOf = (element: WrittenType): WrittenType => ({ name: '[]', args: [element] });

function withDimensions(type: WrittenType, node: Node): WrittenType {
  const brackets = node.childForFieldName('dimensions')?.text.match(/\[/g) ?? [];
  return [...brackets].reduce(arrayOf, type);
}

function readType(node: Node | null | undefined): WrittenType {
  if (!node) return OBJECT;
  const parts = partsOf(node).filter((part) => !isAnnotation(part));
  switch (node.type) {
    case 'array_type':
      return withDimensions(readType(parts[0]), node);
    case 'generic_type':
      return { name: readType(parts[0]).name, args: partsOf(parts[1]).map(readType) };
    case 'scoped_type_identifier':
      return { name: parts.map((part) => readType(part).name).join('.'), args: [] };
    case 'annotated_type':
    case 'wildcard':
      return readType(parts.at(-1));
    default:
      return { name: node.text, args: [] };
  }
}

function docOf(node: Node, modifiers: Node | undefined): string[] {
  let before = node.previousNamedSibling;
  while (before?.type === 'line_comment') before = before.previousNamedSibling;
  // People also put the comment between an annotation and the rest.
  const candidates = [before, modifiers && partOf(modifiers, 'block_comment'), modifiers?.nextNamedSibling];
  const comment = candidates.find((each) => each?.type === 'block_comment' && each.text.startsWith('/**'));
  const lines = comment?.text.slice(3, -2).split('\n') ?? [];
  const text = lines.map((line) => line.replace(/^\s*\** ?/, '').trimEnd()).join('\n');
  return text.trim() === '' ? [] : text.trim().split('\n');
}

/** `named` is the part that has the name, where one declaration has several. */
function readDeclaration(node: Node, file: string, named = node): Declaration {
  const name = named.childForFieldName('name') ?? named;
  const modifiers = partOf(node, 'modifiers');
  const children = modifiers?.children ?? [];
  return {
    origin: { file, line: name.startPosition.row + 1 },
    name: name.text,
    modifiers: new Set(children.map(({ type }) => type)),
    annotations: children.filter(isAnnotation).map((each) => readAnnotation(each, file)),
    doc: docOf(node, modifiers),
  };
}

function readFields(node: Node, file: string): Variable[] {
  const type = readType(node.childForFieldName('type'));
  return node.childrenForFieldName('declarator').map((declarator) => {
    const value = declarator.childForFieldName('value');
    return {
      ...readDeclaration(node, file, declarator),
      type: withDimensions(type, declarator),
      value: value ? readExpression(value, file) : undefined,
    };
  });
}

function readParameters(owner: Node, file: string): Variable[] {
  return partsOf(owner.childForFieldName('parameters')).flatMap((node) => {
    if (node.type === 'formal_parameter') {
      return { ...readDeclaration(node, file), type: withDimensions(readType(node.childForFieldName('type')), node) };
    }
    if (node.type !== 'spread_parameter') return [];
    const element = readType(partsOf(node).find(({ type }) => type !== 'modifiers'));
    return { ...readDeclaration(node, file, partOf(node, 'variable_declarator')), type: arrayOf(element) };
  });
}

function readTypeParameters(owner: Node): TypeParameter[] {
  return partsOf(partOf(owner, 'type_parameters')).map((node) => {
    const [bound] = partsOf(partOf(node, 'type_bound'));
    return { name: dottedName(partOf(node, 'type_identifier')), bound: bound && readType(bound) };
  });
}

/** The field that `code` or `this.code` names. */
function fieldNameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'identifier') return node.text;
  return node?.childForFieldName('object')?.type === 'this' ? node.childForFieldName('field')?.text : undefined;
}

function readMethod(node: Node, file: string): JavaMethod {
  const body = node.childForFieldName('body');
  const [first] = partsOf(body);
  return {
    ...readDeclaration(node, file),
    typeParameters: readTypeParameters(node),
    parameters: readParameters(node, file),
    returns: withDimensions(readType(node.childForFieldName('type')), node),
    hasBody: body !== null,
    isGarbled: node.hasError,
    returnedField: first?.type === 'return_statement' ? fieldNameOf(partsOf(first)[0]) : undefined,
  };
}

function readConstructor(node: Node, file: string): (string | undefined)[] {
  const assignments = node.descendantsOfType('assignment_expression');
  return readParameters(node, file).map(({ name }) => {
    const assignment = assignments.find((each) => each.childForFieldName('right')?.text === name);
    return fieldNameOf(assignment?.childForFieldName('left'));
  });
}

function readClass(node: Node, source: JavaFile, outer: JavaClass | undefined): JavaClass {
  const file = displayPath(source.path);
  const declaration = readDeclaration(node, file);
  const body = partsOf(node.childForFieldName('body'));
  const members = body.flatMap((part) => (part.type === 'enum_body_declarations' ? partsOf(part) : [part]));
  const membersOf = (kind: RegExp): Node[] => members.filter(({ type }) => kind.test(type));
  const [superclass] = partsOf(partOf(node, 'superclass'));
  const [interfaces] = partsOf(partOf(node, 'super_interfaces') ?? partOf(node, 'extends_interfaces'));
  const fields = membersOf(/^(field|constant)_declaration$/).flatMap((member) => readFields(member, file));
  const read: JavaClass = {
    ...declaration,
    kind: CLASS.exec(node.type)![1] as JavaClass['kind'],
    fullName: [outer?.fullName ?? source.package, declaration.name].filter(Boolean).join('.'),
    file: source,
    outer,
    typeParameters: readTypeParameters(node),
    superclass: superclass && readType(superclass),
    interfaces: partsOf(interfaces).map(readType),
    fields: [...readParameters(node, file), ...fields],
    methods: membersOf(/^method_declaration$/).map((member) => readMethod(member, file)),
    constructors: membersOf(/^constructor_declaration$/).map((member) => readConstructor(member, file)),
    constants: membersOf(/^enum_constant$/).map((member) => ({
      ...readDeclaration(member, file),
      args: partsOf(member.childForFieldName('arguments')).map((argument) => readExpression(argument, file)),
    })),
    nested: [],
  };
  read.nested.push(...membersOf(CLASS).map((member) => readClass(member, source, read)));
  return read;
}

export function readFile(root: Node, path: string): JavaFile {
  const parts = partsOf(root);
  const nameIn = (node: Node | undefined): string =>
    partsOf(node)
      .filter((part) => !isAnnotation(part))
      .map(dottedName)
      .join('.');
  const file: JavaFile = {
    path,
    package: nameIn(partOf(root, 'package_declaration')),
    imports: parts.filter(({ type }) => type === 'import_declaration').map(nameIn),
    classes: [],
  };
  file.classes.push(...parts.filter(({ type }) => CLASS.test(type)).map((node) => readClass(node, file, undefined)));
  return file;
}
