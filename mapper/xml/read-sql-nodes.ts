import type { IfNode, SqlNode } from '../sql/sql-node';
import { attribute, booleans, propertiesOf, strings } from './attributes';
import { childElements, type XmlElement } from './read-xml';

function readIf(element: XmlElement): IfNode {
  return { kind: 'if', origin: element.origin, test: attribute(element, 'test'), children: readSqlNodes(element) };
}

function readElement(element: XmlElement): SqlNode {
  const { name, origin } = element;
  const text = (attributeName: string): string => attribute(element, attributeName);
  switch (name) {
    case 'if':
      return readIf(element);
    case 'choose': {
      const otherwise = childElements(element, 'otherwise').flatMap(readSqlNodes);
      return { kind: 'choose', origin, branches: childElements(element, 'when').map(readIf), otherwise };
    }
    case 'bind':
      return { kind: 'bind', origin, name: text('name').trim(), value: text('value') };
    case 'include':
      return { kind: 'include', origin, refid: text('refid').trim(), properties: propertiesOf(element), children: [] };
    case 'foreach':
      return {
        kind: 'foreach',
        origin,
        collection: text('collection'),
        ...strings(element, 'item', 'index'),
        ...booleans(element, 'nullable'),
        open: text('open'),
        separator: text('separator'),
        close: text('close'),
        children: readSqlNodes(element),
      };
    default: {
      const trim = {
        kind: 'trim',
        origin,
        element: 'trim',
        prefix: text('prefix'),
        prefixOverrides: text('prefixOverrides'),
        suffix: text('suffix'),
        suffixOverrides: text('suffixOverrides'),
        children: readSqlNodes(element),
      } as const;
      if (name === 'where') return { ...trim, element: name, prefix: 'WHERE', prefixOverrides: 'AND|OR' };
      if (name === 'set') return { ...trim, element: name, prefix: 'SET', prefixOverrides: ',', suffixOverrides: ',' };
      return trim;
    }
  }
}

/** The body of a statement, a fragment or a dynamic element. A `<selectKey>` is no part of it. */
export function readSqlNodes(parent: XmlElement): SqlNode[] {
  return parent.children
    .filter((child) => child.kind === 'text' || child.name !== 'selectKey')
    .map((child) => (child.kind === 'text' ? child : readElement(child)));
}
