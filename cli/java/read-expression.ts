import type { Node } from 'web-tree-sitter';
import { dottedName, partsOf } from './parser';
import type { Annotation, Expression } from './syntax';

const ESCAPES: Record<string, string> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', s: ' ', '\n': '' };

function unescaped(text: string): string {
  return text.replace(/\\(?:u+([\da-fA-F]{4})|([0-3][0-7]{2}|[0-7]{1,2})|([^]))/g, (_, hex, octal, other: string) => {
    if (hex) return String.fromCharCode(parseInt(hex as string, 16));
    return octal ? String.fromCharCode(parseInt(octal as string, 8)) : (ESCAPES[other] ?? other);
  });
}

/** The line of the closing quotes counts towards the indentation, even if it is blank. */
function textBlock(literal: string): string {
  const lines = literal.slice(0, -3).split('\n').slice(1);
  const counted = lines.filter((line, index) => line.trim() !== '' || index === lines.length - 1);
  const indent = Math.min(...counted.map((line) => line.length - line.trimStart().length));
  return lines.map((line) => line.slice(indent).trimEnd()).join('\n');
}

function numberOf({ type, text }: Node): number {
  const digits = text.replaceAll('_', '').replace(type.includes('floating') ? /[fd]$/i : /l$/i, '');
  return type === 'octal_integer_literal' ? parseInt(digits, 8) : Number(digits);
}

export function readExpression(node: Node, file: string): Expression {
  const { type, text } = node;
  const parts = (): Expression[] => partsOf(node).map((part) => readExpression(part, file));
  const operator = node.childForFieldName('operator')?.text;
  if (type === 'string_literal' || type === 'character_literal') {
    return { kind: 'literal', value: unescaped(text.startsWith('"""') ? textBlock(text) : text.slice(1, -1)) };
  }
  if (/_(integer|point)_literal$/.test(type)) return { kind: 'literal', value: numberOf(node) };
  if (type === 'true' || type === 'false') return { kind: 'literal', value: type === 'true' };
  if (type === 'identifier' || type === 'field_access') return { kind: 'name', name: dottedName(node) };
  if (type === 'class_literal') return { kind: 'class', name: dottedName(partsOf(node)[0]) };
  if (type.endsWith('array_initializer')) return { kind: 'list', items: parts() };
  if (type.endsWith('annotation')) return { kind: 'annotation', annotation: readAnnotation(node, file) };
  if (type === 'parenthesized_expression' || type === 'cast_expression') return parts().at(-1)!;
  if (operator === '+' || operator === '-') {
    const [left, right] = parts();
    if (left && right && operator === '+') return { kind: 'sum', left, right };
    if (left?.kind === 'literal' && !right) return { kind: 'literal', value: Number(`${operator}${left.value}`) };
  }
  return { kind: 'other', text };
}

export function readAnnotation(node: Node, file: string): Annotation {
  const values = partsOf(node.childForFieldName('arguments')).map((part): [string, Expression] => {
    if (part.type !== 'element_value_pair') return ['value', readExpression(part, file)];
    return [part.childForFieldName('key')!.text, readExpression(part.childForFieldName('value')!, file)];
  });
  const origin = { file, line: node.startPosition.row + 1 };
  return { origin, name: dottedName(node.childForFieldName('name')), values: new Map(values) };
}
