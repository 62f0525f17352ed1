// Finds what a statement reads of its parameter, through the names that <foreach> and <bind> give to parts of it.
import type { Origin } from '../../support';
import type { ParameterMapping } from '../definitions';
import { type Expression, operandsOf } from '../expression/expression';
import type { Parameter, ParsedExpression, ParsedNode, ParsedText } from './parsed-node';
import { textsOf } from './sql-node';

/** The step of a path that takes an item of a list, or a value of a map. */
export const ITEM = '[]';
/** The step that takes the index of such an item, or the key of such a value. */
export const KEY = '{}';

interface Target {
  /** A name, then properties and items: `lines`, `[]`, `sku`. */
  readonly path: readonly string[];
  /** How many of the steps were written elsewhere, in a `<foreach>` or a `<bind>`. */
  readonly inherited: number;
  /** It starts at a value that the statement computes, and so is no part of the parameter. */
  readonly isLocal?: boolean;
  /** A step is a call such as `getName()`, which may be any method. */
  readonly viaGetter?: boolean;
}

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
  readonly mapping?: ParameterMapping;
  readonly expression?: Expression;
  /** The expression of which `expression` is an operand. */
  readonly parent?: Expression;
  /** The names that a `<foreach>` gives to its items and their indexes. */
  readonly item?: string;
  readonly index?: string;
}

type Place = Pick<Reference, 'isConditional' | 'inFragment'>;
type Site = Pick<Reference, 'origin' | 'label' | 'use' | 'item' | 'index'> & Place;

/** What a name of the statement's own stands for: a part of the parameter, or a value computed from `sources`. */
interface Local {
  readonly alias?: Target;
  readonly sources: readonly Target[];
}

const GETTER = /^(?:get|is)(?!(?:Empty|Blank|First|Last|Time|Class|Bytes)$)([A-Z])(.*)$/;

export const pathKey = (path: readonly string[]): string => path.join('.');

const step = (target: Target | undefined, name: string): Target | undefined =>
  target && { ...target, path: [...target.path, name] };

/** The operands whose text can end up in the value of an expression. */
function carriersOf(node: Expression): readonly Expression[] {
  if (node.kind === 'conditional') return [node.whenTrue, node.whenFalse];
  if (node.kind === 'binary') return node.operator === '+' ? operandsOf(node) : [];
  if (node.kind === 'index') return [node.target];
  if (node.kind === 'call' && /^(size|length|is|equals|contains|indexOf)/.test(node.name)) return [];
  return node.kind === 'unary' || node.kind === 'instanceof' ? [] : operandsOf(node);
}

class ReferenceCollector {
  readonly references: Reference[] = [];
  readonly #locals = new Map<string, Local>([['_databaseId', { sources: [] }]]);

  nodes(nodes: readonly ParsedNode[], place: Place): void {
    for (const node of nodes) this.#node(node, place);
  }

  #node(node: ParsedNode, place: Place): void {
    const branch = { ...place, isConditional: true };
    for (const text of textsOf(node)) this.#text(text, place);
    if (node.kind === 'bind') {
      this.#expression(node.value, 'operand', place);
      const { expression } = node.value;
      this.#locals.set(node.name, { alias: this.#target(expression), sources: this.#sources(expression) });
    } else if (node.kind === 'if') {
      this.#expression(node.test, 'test', branch);
      this.nodes(node.children, branch);
    } else if (node.kind === 'choose') this.nodes([...node.branches, ...node.otherwise], branch);
    else if (node.kind === 'foreach') this.#loop(node, place);
    else if (node.kind === 'include') this.nodes(node.children, { ...place, inFragment: true });
    else if (node.kind === 'trim') this.nodes(node.children, place);
  }

  #loop({ collection, item = '', index = '', children }: Extract<ParsedNode, { kind: 'foreach' }>, place: Place): void {
    this.#visit(collection.expression, undefined, { ...collection, ...place, use: 'collection', item, index });
    const outer = [item, index].map((name) => [name, this.#locals.get(name)] as const);
    const sources = this.#sources(collection.expression);
    const target = this.#target(collection.expression);
    this.#locals.set(item, { alias: step(target, ITEM), sources });
    this.#locals.set(index, { alias: step(target, KEY), sources: [] });
    this.nodes(children, place);
    for (const [name, local] of outer) {
      if (local) this.#locals.set(name, local);
      else this.#locals.delete(name);
    }
  }

  #text(text: ParsedText, place: Place): void {
    for (const part of text) {
      if (part.kind === 'substitution') this.#substitution(part.value, place);
      if (part.kind !== 'parameter') continue;
      if (part.parameter.kind === 'fixed') this.#parameter(part.parameter, part.inList ? 'list' : 'value', place);
      else {
        const expressions = part.parameter.pieces.filter((piece) => typeof piece !== 'string');
        for (const piece of expressions) this.#expression(piece, 'operand', place);
      }
    }
  }

  #parameter({ mapping, name, steps }: Parameter, use: Reference['use'], place: Place): void {
    const names = steps.map(({ kind, key }) =>
      kind === 'index' && (/^\d+$/.test(key) || this.#locals.has(key)) ? ITEM : key,
    );
    const target = this.#named(name);
    const site = { ...place, origin: mapping.origin, label: `#{${mapping.property}}`, use };
    this.references.push({ ...site, ...target, path: [...target.path, ...names], mapping });
  }

  #substitution(value: ParsedExpression, place: Place): void {
    const start = this.references.length;
    this.#expression(value, 'operand', place);
    const written = this.references.splice(start);
    const sources = this.#sources(value.expression);
    const isSource = ({ path }: Target, others: readonly Target[]): boolean =>
      others.some((other) => pathKey(other.path) === pathKey(path));
    const site = { ...place, origin: value.origin, label: value.label, use: 'text' } as const;
    this.references.push(
      ...written.map((reference) => (isSource(reference, sources) ? { ...reference, ...site } : reference)),
      ...sources.flatMap((source) =>
        isSource(source, written) ? [] : [{ ...source, ...site, inherited: source.path.length }],
      ),
    );
  }

  #expression({ origin, label, expression }: ParsedExpression, use: Reference['use'], place: Place): void {
    this.#visit(expression, undefined, { ...place, origin, label, use });
  }

  #visit(expression: Expression, parent: Expression | undefined, site: Site): void {
    const target = this.#target(expression);
    if (target) this.references.push({ ...site, ...target, expression, parent });
    const inner: Site = { ...site, use: site.use === 'collection' ? 'operand' : site.use };
    const indexes = expression.kind === 'index' ? [expression.index] : [];
    const operands = target ? indexes : operandsOf(expression);
    for (const operand of operands) this.#visit(operand, expression, inner);
  }

  #named(name: string): Target {
    const local = this.#locals.get(name);
    if (local?.alias) return { ...local.alias, inherited: local.alias.path.length };
    return { path: [name], inherited: 0, isLocal: local !== undefined };
  }

  /** The path that an expression is, if it is nothing more. */
  #target(node: Expression): Target | undefined {
    if (node.kind === 'name') return this.#named(node.name);
    if (node.kind === 'property') return step(this.#target(node.target), node.name);
    if (node.kind === 'end') return step(this.#target(node.target), ITEM);
    if (node.kind === 'index') {
      const key = node.index.kind === 'literal' ? node.index.value : undefined;
      return step(this.#target(node.target), typeof key === 'string' ? key : ITEM);
    }
    if (node.kind !== 'call' || node.args.length > 0) return undefined;
    const [, first, rest] = GETTER.exec(node.name) ?? [];
    const target = first ? step(this.#target(node.target), first.toLowerCase() + rest) : undefined;
    return target && { ...target, viaGetter: true };
  }

  /** The parts of the parameter whose text can end up in the value of an expression. */
  #sources(node: Expression): readonly Target[] {
    const target = this.#target(node);
    if (!target) return carriersOf(node).flatMap((operand) => this.#sources(operand));
    return target.isLocal ? (this.#locals.get(target.path[0]!)?.sources ?? []) : [target];
  }
}

/** In the order in which they are written. */
export function referencesOf(nodes: readonly ParsedNode[]): Reference[] {
  const collector = new ReferenceCollector();
  collector.nodes(nodes, { isConditional: false, inFragment: false });
  return collector.references;
}
