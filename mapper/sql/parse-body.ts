import { WORD_CHARACTER } from '../../database/sql/syntax';
import type { Origin } from '../../support';
import type { ParsedExpression, ParsedNode, ParsedText, SqlContext } from './parsed-node';
import type { Problems } from './problems';
import { descendants, type IfNode, type SqlNode, textsOf } from './sql-node';
import type { TextParser } from './text-parser';

const CONJUNCTION_AT_AN_END = new RegExp(`^(?:and|or)(?!${WORD_CHARACTER})|(?<!${WORD_CHARACTER})(?:and|or)$`, 'i');

function parseIf(node: IfNode, parser: TextParser, inTrim: boolean): IfNode<ParsedText, ParsedExpression> {
  const test = parser.expression(node.test, node.origin, `test="${node.test}"`);
  return { kind: 'if', origin: node.origin, test, children: parseChildren(node.children, node.origin, parser, inTrim) };
}

function parseAttribute(text: string, origin: Origin, parser: TextParser): ParsedText {
  const start = parser.lexical;
  return parser.parse(text, origin, true).concat(parser.endComment(start));
}

function parseNode(node: SqlNode, parser: TextParser, inTrim: boolean): ParsedNode {
  // Nodes are copied field by field: a spread of so many kinds of object slows start-up.
  const { kind, origin } = node;
  const attribute = (text: string): ParsedText => parseAttribute(text, origin, parser);
  switch (kind) {
    case 'text':
      // MyBatis puts a space between pieces, except in a <trim>, where mappers rely on it to build a name from pieces.
      return {
        kind: 'text',
        origin,
        text: parser.parse(node.text, origin, !inTrim || CONJUNCTION_AT_AN_END.test(node.text)),
      };
    case 'bind':
      return {
        kind,
        origin,
        name: node.name,
        value: parser.expression(node.value, origin, `<bind name="${node.name}" value="${node.value}">`),
      };
    case 'if':
      return parseIf(node, parser, inTrim);
    case 'choose': {
      const start = parser.lexical;
      const branches = node.branches.map((branch) => {
        parser.lexical = start;
        return parseIf(branch, parser, inTrim);
      });
      if (node.otherwise.length > 0) parser.lexical = start;
      return { kind, origin, branches, otherwise: parseChildren(node.otherwise, origin, parser, inTrim) };
    }
    case 'trim':
      return {
        kind,
        origin,
        element: node.element,
        prefixOverrides: node.prefixOverrides,
        suffixOverrides: node.suffixOverrides,
        prefix: attribute(node.prefix),
        children: parseChildren(node.children, origin, parser, true),
        suffix: attribute(node.suffix),
      };
    case 'foreach': {
      const collection = parser.expression(node.collection, origin, `collection="${node.collection}"`);
      const open = attribute(node.open);
      const children = parseChildren(node.children, origin, parser, inTrim);
      const afterItem = parser.lexical;
      const separator = attribute(node.separator);
      parser.lexical = afterItem;
      const { item, index, nullable } = node;
      return {
        kind,
        origin,
        item,
        index,
        nullable,
        collection,
        open,
        children,
        separator,
        close: attribute(node.close),
      };
    }
    case 'include': {
      const { refid, properties } = node;
      return { kind, origin, refid, properties, children: parseChildren(node.children, origin, parser, inTrim) };
    }
  }
}

function parseChildren(nodes: readonly SqlNode[], origin: Origin, parser: TextParser, inTrim: boolean): ParsedNode[] {
  const start = parser.lexical;
  const children = nodes.map((node) => parseNode(node, parser, inTrim));
  const text = parser.endComment(start);
  return text.length > 0 ? [...children, { kind: 'text', origin, text }] : children;
}

function hasPlaceholders(body: readonly SqlNode[]): boolean {
  return descendants(body)
    .flatMap(textsOf)
    .some((text) => text.includes('#{'));
}

/** Parses the expressions, `#{}` and `${}` of a body whose includes are expanded. */
export function parseBody(
  body: readonly SqlNode[],
  parser: TextParser,
  context: SqlContext,
  problems: Problems,
): ParsedNode[] {
  const parameterMap = context.parameterMap && !hasPlaceholders(body) ? context.parameterMap : undefined;
  parser.parameterMap = parameterMap;
  const nodes = body.map((node) => parseNode(node, parser, false));
  if (parameterMap && body[0] && parser.questionMarks !== parameterMap.length) {
    const mistake = `It names ${parameterMap.length} parameters, but the statement has ${parser.questionMarks} question marks.`;
    problems.add(body[0].origin, 'parameterMap', mistake);
  }
  return nodes;
}
