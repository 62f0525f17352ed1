// The parts of a parameter that names stand for, also those that <foreach> and <bind> give.
import { type Expression, operandsOf } from '../expression/expression';
import type { Parameter } from './parsed-node';

/** The step of a path that takes an item of a list, or a value of a map. */
export const ITEM = '[]';
/** The step that takes the index of such an item, or the key of such a value. */
export const KEY = '{}';

export interface Target {
  /** A name, then properties and items: `lines`, `[]`, `sku`. */
  readonly path: readonly string[];
  /** How many of the steps were written elsewhere, in a `<foreach>` or a `<bind>`. */
  readonly inherited: number;
  /** It starts at a value that the statement computes, and so is no part of the parameter. */
  readonly isLocal: boolean;
  /** A step is a call such as `getName()`, which may be any method. */
  readonly viaGetter: boolean;
}

/** A part of the parameter whose text can end up in a value, and the expression that reads it. */
export interface Source {
  readonly target: Target;
  readonly expression: Expression;
}

/** What a name of the statement's own stands for: a part of the parameter, or a value computed from `sources`. */
interface Local {
  readonly alias?: Target;
  readonly sources: readonly Source[];
}

const GETTER = /^(?:get|is)(?!(?:Empty|Blank|First|Last|Time|Class|Bytes)$)([A-Z])(.*)$/;

export const pathKey = (path: readonly string[]): string => path.join('.');

function step(target: Target | undefined, name: string, viaGetter = target?.viaGetter ?? false): Target | undefined {
  return target && { path: [...target.path, name], inherited: target.inherited, isLocal: target.isLocal, viaGetter };
}

/** The operands whose text can end up in the value of an expression. */
function carriersOf(node: Expression): readonly Expression[] {
  if (node.kind === 'conditional') return [node.whenTrue, node.whenFalse];
  if (node.kind === 'binary' && node.operator === '&&') return [node.right];
  if (node.kind === 'binary') return node.operator === '+' || node.operator === '||' ? operandsOf(node) : [];
  if (node.kind === 'index') return [node.target];
  if (node.kind === 'call' && /^(size|length|is|equals|contains|indexOf)/.test(node.name)) return [];
  return node.kind === 'unary' || node.kind === 'instanceof' ? [] : operandsOf(node);
}

/** The names at one place of a statement. It never changes: each name that is bound gives a new scope. */
export class Scope {
  static readonly OUTERMOST = new Scope(new Map([['_databaseId', { sources: [] }]]));
  readonly #locals: ReadonlyMap<string, Local>;

  private constructor(locals: ReadonlyMap<string, Local>) {
    this.#locals = locals;
  }

  withBind(name: string, value: Expression): Scope {
    return new Scope(new Map(this.#locals).set(name, { alias: this.targetOf(value), sources: this.sourcesOf(value) }));
  }

  withLoop(collection: Expression, item: string, index: string): Scope {
    const target = this.targetOf(collection);
    const locals = new Map(this.#locals);
    locals.set(item, { alias: step(target, ITEM), sources: this.sourcesOf(collection) });
    locals.set(index, { alias: step(target, KEY), sources: [] });
    return new Scope(locals);
  }

  /** After a part that may not have run, a name that it binds stands for either value. `ended` are its own names. */
  after(inner: Scope, ...ended: string[]): Scope {
    if (inner === this) return this;
    const locals = new Map(this.#locals);
    for (const [name, local] of inner.#locals) {
      if (local === this.#locals.get(name) || ended.includes(name)) continue;
      locals.set(name, { sources: [...new Set([...(locals.get(name)?.sources ?? []), ...local.sources])] });
    }
    return new Scope(locals);
  }

  targetOfParameter({ name, steps }: Parameter): Target {
    let target = this.#named(name);
    for (const { kind, key } of steps) {
      const isItem = kind === 'index' && (/^\d+$/.test(key) || this.#locals.has(key));
      target = step(target, isItem ? ITEM : key)!;
    }
    return target;
  }

  /** The path that an expression is, if it is nothing more. */
  targetOf(node: Expression): Target | undefined {
    if (node.kind === 'name') return this.#named(node.name);
    if (node.kind === 'property') return step(this.targetOf(node.target), node.name);
    if (node.kind === 'end') return step(this.targetOf(node.target), ITEM);
    if (node.kind === 'index') {
      const key = node.index.kind === 'literal' ? node.index.value : undefined;
      return step(this.targetOf(node.target), typeof key === 'string' ? key : ITEM);
    }
    if (node.kind !== 'call' || node.args.length > 0) return undefined;
    const [, first, rest] = GETTER.exec(node.name) ?? [];
    return first ? step(this.targetOf(node.target), first.toLowerCase() + rest, true) : undefined;
  }

  sourcesOf(expression: Expression): readonly Source[] {
    const target = this.targetOf(expression);
    if (!target) return carriersOf(expression).flatMap((operand) => this.sourcesOf(operand));
    return target.isLocal ? (this.#locals.get(target.path[0]!)?.sources ?? []) : [{ target, expression }];
  }

  #named(name: string): Target {
    const local = this.#locals.get(name);
    if (!local?.alias) return { path: [name], inherited: 0, isLocal: local !== undefined, viaGetter: false };
    return { ...local.alias, inherited: local.alias.path.length };
  }
}
