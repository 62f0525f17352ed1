import type * as t from '@babel/types';

/** Calls `visit` for the nodes directly below `node`. */
export function forEachChild(node: t.Node, visit: (child: t.Node) => void): void {
  for (const value of Object.values(node) as unknown[]) {
    for (const child of Array.isArray(value) ? (value as unknown[]) : [value]) {
      if (typeof child === 'object' && child !== null && 'type' in child) visit(child as t.Node);
    }
  }
}

/** The text of an identifier or of a literal that stands for a name. */
export function nameOf(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'StringLiteral' || node.type === 'NumericLiteral' ? String(node.value) : undefined;
}

/** The name of a member; none when it is `#private` or computed. */
export function keyOf(member: { key: t.Node; computed?: boolean | null }): string | undefined {
  return member.computed && member.key.type === 'Identifier' ? undefined : nameOf(member.key);
}

/** The parts of a dotted name such as `models.Order`, in a type or in an expression. */
export function pathOf(node: t.Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'TSQualifiedName') return pathOf(node.left)?.concat(node.right.name);
  if (node.type !== 'MemberExpression') return undefined;
  const name = keyOf({ key: node.property, computed: node.computed });
  return name === undefined ? undefined : pathOf(node.object)?.concat(name);
}

/** The type after a colon. */
export function annotated(annotation: t.Node | null | undefined): t.TSType | undefined {
  return annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined;
}

export function spansLine({ loc }: t.Node, line: number): boolean {
  return loc != null && loc.start.line <= line && line <= loc.end.line;
}
