// A statement's body as plain data. As read, its SQL and expressions are strings; see parsed-node.ts for the next stage.
import type { Origin } from '../../support';

/** A piece of a statement's body. */
export type SqlNode<Text = string, Expression = string> =
  | { readonly kind: 'text'; readonly origin: Origin; readonly text: Text }
  | { readonly kind: 'bind'; readonly origin: Origin; readonly name: string; readonly value: Expression }
  | IfNode<Text, Expression>
  | ChooseNode<Text, Expression>
  | TrimNode<Text, Expression>
  | ForEachNode<Text, Expression>
  | IncludeNode<Text, Expression>;

interface Parent<Text, Expression> {
  readonly origin: Origin;
  readonly children: readonly SqlNode<Text, Expression>[];
}

/** An `<if>` or a `<when>`. */
export interface IfNode<Text = string, Expression = string> extends Parent<Text, Expression> {
  readonly kind: 'if';
  readonly test: Expression;
}

interface ChooseNode<Text = string, Expression = string> {
  readonly kind: 'choose';
  readonly origin: Origin;
  readonly branches: readonly IfNode<Text, Expression>[];
  readonly otherwise: readonly SqlNode<Text, Expression>[];
}

export interface TrimNode<Text = string, Expression = string> extends Parent<Text, Expression> {
  readonly kind: 'trim';
  readonly element: 'trim' | 'where' | 'set';
  readonly prefix: Text;
  readonly suffix: Text;
  /** This and the next are lists, separated by `|`. */
  readonly prefixOverrides: string;
  readonly suffixOverrides: string;
}

export interface ForEachNode<Text = string, Expression = string> extends Parent<Text, Expression> {
  readonly kind: 'foreach';
  readonly collection: Expression;
  readonly item?: string;
  readonly index?: string;
  readonly nullable?: boolean;
  readonly open: Text;
  readonly separator: Text;
  readonly close: Text;
}

/** It has no children until it is expanded. Then they are the fragment's body, and `refid` is the fragment's full id. */
export interface IncludeNode<Text = string, Expression = string> extends Parent<Text, Expression> {
  readonly kind: 'include';
  readonly refid: string;
  readonly properties: Readonly<Record<string, string>>;
}

/** Every node of a body, each before those inside it. */
export function descendants<Text, Expression>(
  nodes: readonly SqlNode<Text, Expression>[],
  found: SqlNode<Text, Expression>[] = [],
): SqlNode<Text, Expression>[] {
  for (const node of nodes) {
    found.push(node);
    if (node.kind === 'choose') descendants([...node.branches, ...node.otherwise], found);
    else if (node.kind !== 'text' && node.kind !== 'bind') descendants(node.children, found);
  }
  return found;
}

/** The SQL that a node itself holds, in its text or its attributes. */
export function textsOf<Text>(node: SqlNode<Text, unknown>): Text[] {
  if (node.kind === 'text') return [node.text];
  if (node.kind === 'trim') return [node.prefix, node.suffix];
  return node.kind === 'foreach' ? [node.open, node.separator, node.close] : [];
}
