import { didYouMean, type Origin } from '../../support';
import { MAX_DEPTH, MAX_STATEMENT_CHARACTERS, MAX_STATEMENT_NODES } from '../xml/read-xml';
import type { SqlContext } from './parsed-node';
import type { Problems } from './problems';
import type { IfNode, IncludeNode, SqlNode } from './sql-node';
import { substituteVariables, type Variables } from './variables';

interface Place {
  readonly variables: Variables;
  /** The fragments that are being included, outermost first. */
  readonly fragments: readonly string[];
  readonly depth: number;
}

class Expander {
  readonly #context: SqlContext;
  readonly #problems: Problems;
  #nodes = 0;
  #characters = 0;

  constructor(context: SqlContext, problems: Problems) {
    this.#context = context;
    this.#problems = problems;
  }

  /** Gives the same array where nothing changes, as in most of a statement. */
  expandAll(nodes: readonly SqlNode[], { variables, fragments, depth }: Place): readonly SqlNode[] {
    const place = { variables, fragments, depth: depth + 1 };
    const expanded = nodes.map((node) => this.#expand(node, place));
    return expanded.every((node, index) => node === nodes[index]) ? nodes : expanded;
  }

  #expand(node: SqlNode, place: Place): SqlNode {
    if (++this.#nodes > MAX_STATEMENT_NODES) this.#refuse(node.origin, `${MAX_STATEMENT_NODES} elements and texts`);
    if (place.depth > MAX_DEPTH) this.#refuse(node.origin, `${MAX_DEPTH} levels of nesting`);
    const fill = (text: string): string => this.#fill(text, node.origin, place);
    // Nodes are copied field by field: a spread of so many kinds of object slows start-up.
    const { kind, origin } = node;
    switch (kind) {
      case 'text': {
        const text = fill(node.text);
        return text === node.text ? node : { kind, origin, text };
      }
      case 'bind':
        return { kind, origin, name: fill(node.name), value: fill(node.value) };
      case 'if': {
        const test = fill(node.test);
        const children = this.expandAll(node.children, place);
        return test === node.test && children === node.children ? node : { kind, origin, test, children };
      }
      case 'choose': {
        const branches = this.expandAll(node.branches, place) as IfNode[];
        return { kind, origin, branches, otherwise: this.expandAll(node.otherwise, place) };
      }
      case 'trim':
        return {
          kind,
          origin,
          element: node.element,
          prefix: fill(node.prefix),
          prefixOverrides: fill(node.prefixOverrides),
          suffix: fill(node.suffix),
          suffixOverrides: fill(node.suffixOverrides),
          children: this.expandAll(node.children, place),
        };
      case 'foreach':
        return {
          kind,
          origin,
          nullable: node.nullable,
          collection: fill(node.collection),
          item: node.item && fill(node.item),
          index: node.index && fill(node.index),
          open: fill(node.open),
          separator: fill(node.separator),
          close: fill(node.close),
          children: this.expandAll(node.children, place),
        };
      case 'include':
        return this.#include(node, fill, place);
    }
  }

  #include(node: IncludeNode, fill: (text: string) => string, place: Place): IncludeNode {
    const written = fill(node.refid);
    // As in MyBatis, a short id belongs to the statement's namespace, even inside a fragment of another.
    const refid = written.includes('.') ? written : `${this.#context.namespace}.${written}`;
    const fragments = [...place.fragments, refid];
    const fragment = this.#context.findFragment(refid);
    if (!fragment || place.fragments.includes(refid)) {
      const mistake = fragment ? `It includes itself: ${fragments.join(' → ')}.` : this.#unknown(refid);
      this.#problems.add(node.origin, `<include refid="${written}">`, mistake);
      return node;
    }
    const properties = Object.fromEntries(
      Object.entries(node.properties).map(([name, value]) => [fill(name), fill(value)]),
    );
    const variables = { ...place.variables, ...properties };
    const children = this.expandAll(fragment.body, { variables, fragments, depth: place.depth });
    return { kind: 'include', origin: node.origin, refid, properties, children };
  }

  #unknown(refid: string): string {
    if (refid.includes('${')) return 'No <property> of an enclosing <include> and no variable fills its ${}.';
    const ids = [...this.#context.fragmentIds()];
    const namesake = ids.find((id) => id.endsWith(refid.slice(refid.lastIndexOf('.'))));
    const hint = didYouMean(refid, ids) || (namesake ? ` Did you mean ${namesake}?` : '');
    return `There is no <sql> fragment ${refid}.${hint}${this.#context.whereabouts(refid)}`;
  }

  #fill(text: string, origin: Origin, { variables }: Place): string {
    this.#count(text, origin);
    return substituteVariables(text, variables, (value) => this.#count(value, origin));
  }

  #count({ length }: string, origin: Origin): void {
    this.#characters += length;
    if (this.#characters > MAX_STATEMENT_CHARACTERS) this.#refuse(origin, `${MAX_STATEMENT_CHARACTERS} characters`);
  }

  #refuse(origin: Origin, limit: string): never {
    this.#problems.add(origin, 'with its includes', `It is over the limit of ${limit}.`);
    throw this.#problems.toError();
  }
}

/** Puts each fragment into its `<include>`, and fills in variables and the includes' properties. */
export function expandIncludes(body: readonly SqlNode[], context: SqlContext, problems: Problems): readonly SqlNode[] {
  return new Expander(context, problems).expandAll(body, { variables: context.variables, fragments: [], depth: 0 });
}
