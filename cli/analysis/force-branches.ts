import type { Expression } from '../../mapper/expression/expression';
import { toText } from '../../mapper/expression/values';
import { toParameter } from '../../mapper/sql/parse-parameter';
import type { ParsedNode, ParsedText, SubstitutionPart, TextPart } from '../../mapper/sql/parsed-node';
import { type Conditions, LIST_LENGTH, type TestValues } from './conditions';

/** A `${}` whose text only a caller knows, and what was put in its place. */
export interface Guess {
  readonly label: string;
  /** `any`: the SQL is as good as with the real text. `names`: its tables and columns are. `none`: nothing is sure. */
  readonly trust: 'any' | 'names' | 'none';
}

type Of<Kind> = Extract<ParsedNode, { kind: Kind }>;

const hasSql = (node: ParsedNode): boolean =>
  node.kind === 'text'
    ? node.text.some(({ kind }) => kind !== 'space')
    : 'children' in node && node.children.some(hasSql);

/** `before` is the SQL up to the `${}`. */
function guessText(before: string, part: SubstitutionPart): [text: string, trust: Guess['trust']] {
  const trust =
    /\b(where|order\s+by)\b/i.test(before) && !/([\w.`"]|\b(from|join)\s+)$/i.test(before) ? 'names' : 'none';
  if (!part.isPlain) return ['1', trust];
  if (/\b(order\s+by|limit|offset)\s+$/i.test(before)) return ['1', 'any'];
  if (/\b(where|and|or)[\s(]*$/i.test(before)) return ['1 = 1', trust];
  return [/([=<>,(]|\b(like|select|by))\s*$/i.test(before) ? '1' : '', trust];
}

/** A body as it is in one world: with no branch, loop or `${}` left, so that it renders without a parameter. */
export class ForcedBody {
  readonly nodes: readonly ParsedNode[];
  /** The tests, and the parts of tests, that held. */
  readonly held = new Set<Expression>();
  readonly guesses: Guess[] = [];
  /** A `<choose>` gave nothing, which its author may have ruled out. */
  fellThrough = false;
  readonly #conditions: Conditions;
  readonly #world: TestValues;
  readonly #items: number;
  /** Roughly the SQL so far. */
  #before = '';

  /** Each loop runs `items` times. */
  constructor(nodes: readonly ParsedNode[], conditions: Conditions, world: TestValues, items = LIST_LENGTH) {
    this.#conditions = conditions;
    this.#world = world;
    this.#items = items;
    this.nodes = this.#all(nodes, new Map());
  }

  #all(nodes: readonly ParsedNode[], indexes: TestValues): ParsedNode[] {
    return nodes.flatMap((node) => this.#force(node, indexes));
  }

  #force(node: ParsedNode, indexes: TestValues): ParsedNode[] {
    switch (node.kind) {
      case 'text':
        return [{ ...node, text: this.#text(node.text, indexes) }];
      case 'bind':
        return [];
      case 'include':
        return this.#all(node.children, indexes);
      case 'if':
        return this.#holds(node, indexes) ? this.#all(node.children, indexes) : [];
      case 'choose': {
        const chosen = node.branches.find((branch) => this.#holds(branch, indexes))?.children ?? node.otherwise;
        this.fellThrough ||= chosen === node.otherwise && chosen.length === 0;
        return this.#all(chosen, indexes);
      }
      case 'trim': {
        const prefix = this.#text(node.prefix, indexes);
        return [
          { ...node, prefix, children: this.#all(node.children, indexes), suffix: this.#text(node.suffix, indexes) },
        ];
      }
      case 'foreach':
        return this.#unroll(node, indexes);
    }
  }

  #holds({ test: { expression } }: Of<'if'>, indexes: TestValues): boolean {
    const holds = this.#conditions.holds(expression, this.#world, indexes, (part) => this.held.add(part));
    if (holds) this.held.add(expression);
    return holds;
  }

  #unroll(loop: Of<'foreach'>, indexes: TestValues): ParsedNode[] {
    if (this.#items === 0) return [];
    const node = (text: ParsedText): ParsedNode => ({
      kind: 'text',
      origin: loop.origin,
      text: this.#text(text, indexes),
    });
    const open = node(loop.open);
    // Loops within loops would double the text at each level.
    const count = indexes.size < 3 ? this.#items : 1;
    const items: ParsedNode[] = [];
    for (let index = 0; index < count; index++) {
      const separator = items.length > 0 ? [node(loop.separator)] : [];
      const item = this.#all(loop.children, new Map([...indexes, [loop.index ?? ` ${indexes.size}`, index]]));
      if (item.some(hasSql)) items.push(...separator, ...item);
    }
    return [open, ...items, node(loop.close)];
  }

  #text(text: ParsedText, indexes: TestValues): ParsedText {
    return text.flatMap((written) => {
      const part = this.#part(written, indexes);
      if (part.kind === 'sql') this.#before += part.text;
      else this.#before += part.kind === 'space' ? ' ' : '?';
      return part.kind === 'sql' && part.text === '' ? [] : [part];
    });
  }

  #part(part: TextPart, indexes: TestValues): TextPart {
    if (part.kind === 'parameter' && part.parameter.kind === 'computed') {
      return { ...part, parameter: toParameter({ origin: part.parameter.origin, property: 'value' }) };
    }
    if (part.kind !== 'substitution') return part;
    const { expression, label } = part.value;
    const value = this.#conditions.evaluateText(expression, this.#world, indexes);
    if (value !== undefined) return { kind: 'sql', text: toText(value) };
    const [text, trust] = guessText(this.#before, part);
    this.guesses.push({ label, trust });
    return { kind: 'sql', text };
  }
}
