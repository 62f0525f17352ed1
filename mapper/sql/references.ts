// Finds what a statement reads of its parameter.
import type { Origin } from '../../support';
import type { ParameterMapping } from '../definitions';
import { type Expression, operandsOf } from '../expression/expression';
import type { ComputedParameter, ParsedExpression, ParsedNode, ParsedText } from './parsed-node';
import { pathKey, Scope, type Target } from './paths';
import { textsOf } from './sql-node';

/** One place where a statement reads a value. */
export interface Reference extends Target {
  readonly origin: Origin;
  /** As it is written: `#{id}`, `test="id != null"`. */
  readonly label: string;
  /** `list` is `in (#{…})`, `text` ends up in a `${}`, and `operand` is any other use in an expression. */
  readonly use: 'value' | 'list' | 'collection' | 'text' | 'test' | 'operand';
  /** It stands in an `<if>` or a `<choose>`, or is the test of one. */
  readonly isConditional: boolean;
  readonly inFragment: boolean;
  mapping?: ParameterMapping;
  expression?: Expression;
  /** The expression of which `expression` is an operand. */
  parent?: Expression;
  /** The names that a `<foreach>` gives to its items and their indexes. */
  item?: string;
  index?: string;
}

type Site = Pick<Reference, 'origin' | 'label'>;

export class BodyReads {
  /** In the order in which they are written. */
  readonly references: Reference[] = [];
  /** The names at each `${}`, and at each `#{}` that is known only at the call. */
  readonly scopes = new Map<ParsedExpression | ComputedParameter, Scope>();
  #scope = Scope.OUTERMOST;
  #conditions = 0;
  #fragments = 0;

  constructor(nodes: readonly ParsedNode[]) {
    this.#nodes(nodes);
  }

  #nodes(nodes: readonly ParsedNode[]): void {
    for (const node of nodes) this.#node(node);
  }

  #node(node: ParsedNode): void {
    if (node.kind === 'trim' || node.kind === 'foreach') for (const text of textsOf(node)) this.#text(text);
    if (node.kind === 'text') this.#text(node.text);
    else if (node.kind === 'bind') {
      this.#visit(node.value.expression, undefined, node.value, 'operand');
      this.#scope = this.#scope.withBind(node.name, node.value.expression);
    } else if (node.kind === 'if') this.#branch(node.children, node.test);
    else if (node.kind === 'choose') {
      this.#nodes(node.branches);
      this.#branch(node.otherwise);
    } else if (node.kind === 'foreach') this.#loop(node);
    else if (node.kind === 'trim') this.#nodes(node.children);
    else if (node.kind === 'include') {
      this.#fragments++;
      this.#nodes(node.children);
      this.#fragments--;
    }
  }

  #branch(children: readonly ParsedNode[], test?: ParsedExpression): void {
    const outer = this.#scope;
    this.#conditions++;
    if (test) this.#visit(test.expression, undefined, test, 'test');
    this.#nodes(children);
    this.#conditions--;
    this.#scope = outer.after(this.#scope);
  }

  #loop({ collection, item = '', index = '', children }: Extract<ParsedNode, { kind: 'foreach' }>): void {
    const start = this.references.length;
    this.#visit(collection.expression, undefined, collection, 'collection');
    for (const reference of this.references.slice(start)) Object.assign(reference, { item, index });
    const outer = this.#scope;
    this.#scope = outer.withLoop(collection.expression, item, index);
    this.#nodes(children);
    this.#scope = outer.after(this.#scope, item, index);
  }

  #text(text: ParsedText): void {
    for (const part of text) {
      if (part.kind === 'substitution') this.#substitution(part.value);
      if (part.kind !== 'parameter') continue;
      const { parameter, inList } = part;
      if (parameter.kind === 'fixed') {
        const { mapping } = parameter;
        const site = { origin: mapping.origin, label: `#{${mapping.property}}` };
        this.#add(this.#scope.targetOfParameter(parameter), site, inList ? 'list' : 'value').mapping = mapping;
        continue;
      }
      this.scopes.set(parameter, this.#scope);
      const expressions = parameter.pieces.filter((piece) => typeof piece !== 'string');
      for (const piece of expressions) this.#visit(piece.expression, undefined, piece, 'operand');
    }
  }

  #substitution(value: ParsedExpression): void {
    this.scopes.set(value, this.#scope);
    const start = this.references.length;
    this.#visit(value.expression, undefined, value, 'operand');
    const written = this.references.slice(start);
    for (const { target } of this.#scope.sourcesOf(value.expression)) {
      const readers = written.filter(({ path }) => pathKey(path) === pathKey(target.path));
      for (const reference of readers) Object.assign(reference, { use: 'text' });
      if (readers.length === 0) this.#add({ ...target, inherited: target.path.length }, value, 'text');
    }
  }

  #visit(expression: Expression, parent: Expression | undefined, site: Site, use: Reference['use']): void {
    if (expression.kind === 'literal') return;
    const target = this.#scope.targetOf(expression);
    const innerUse = use === 'collection' ? 'operand' : use;
    if (!target) {
      for (const operand of operandsOf(expression)) this.#visit(operand, expression, site, innerUse);
      return;
    }
    const reference = this.#add(target, site, use);
    reference.expression = expression;
    reference.parent = parent;
    if (expression.kind === 'index') this.#visit(expression.index, expression, site, innerUse);
  }

  // Start-up makes one for every name in every statement, and spreading the parts is slow.
  #add({ path, inherited, isLocal, viaGetter }: Target, { origin, label }: Site, use: Reference['use']): Reference {
    const reference: Reference = {
      path,
      inherited,
      isLocal,
      viaGetter,
      origin,
      label,
      use,
      isConditional: this.#conditions > 0,
      inFragment: this.#fragments > 0,
      mapping: undefined,
      expression: undefined,
      parent: undefined,
    };
    this.references.push(reference);
    return reference;
  }
}

/** In the order in which they are written. */
export function referencesOf(nodes: readonly ParsedNode[]): Reference[] {
  return new BodyReads(nodes).references;
}
