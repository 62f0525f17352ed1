export type UnaryOperator = '!' | '-' | '+' | '~';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not in';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '>>>';
export type BinaryOperator = '&&' | '||' | ComparisonOperator | ArithmeticOperator;

/** A parsed expression. Operators that are spelt as words (`and`, `gte`) appear as their symbols. */
export type Expression =
  | { readonly kind: 'literal'; readonly value: null | boolean | number | bigint | string }
  /** A parameter, a `<bind>`, or the item or index of a `<foreach>`. */
  | { readonly kind: 'name'; readonly name: string }
  /** The element in hand in the body of a `projection`. A bare name there is parsed as a property of it. */
  | { readonly kind: 'element' }
  | { readonly kind: 'property'; readonly target: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly target: Expression; readonly index: Expression }
  /** `xs[^]` and `xs[$]`. */
  | { readonly kind: 'end'; readonly target: Expression; readonly end: 'first' | 'last' }
  | { readonly kind: 'call'; readonly target: Expression; readonly name: string; readonly args: readonly Expression[] }
  /** `@class@field`, which has no `args`, or `@class@method(…)`. `new class(…)` calls the member `new`. */
  | {
      readonly kind: 'static';
      readonly className: string;
      readonly name: string;
      readonly args?: readonly Expression[];
    }
  /** `xs.{body}` maps; `xs.{? body}`, `xs.{^ body}` and `xs.{$ body}` keep all matches, the first or the last. */
  | {
      readonly kind: 'projection';
      readonly target: Expression;
      readonly mode: 'map' | 'all' | 'first' | 'last';
      readonly body: Expression;
    }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'map'; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: 'instanceof'; readonly operand: Expression; readonly className: string }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly test: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    };

/** The expressions directly inside one. */
export function operandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'literal':
    case 'name':
    case 'element':
      return [];
    case 'property':
    case 'end':
      return [node.target];
    case 'index':
      return [node.target, node.index];
    case 'call':
      return [node.target, ...node.args];
    case 'static':
      return node.args ?? [];
    case 'projection':
      return [node.target, node.body];
    case 'list':
      return node.items;
    case 'map':
      return node.entries.flat();
    case 'instanceof':
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.test, node.whenTrue, node.whenFalse];
  }
}
