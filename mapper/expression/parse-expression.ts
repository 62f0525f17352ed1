import type { Expression } from './expression';
import { BINARY_OPERATORS, CONSTANTS, REMEDIES, type Token, tokenize, UNARY_OPERATORS } from './tokenize';
import { ExpressionError } from './values';

const MAX_DEPTH = 100;
const END: Token = { kind: 'end', text: '' };

class Parser {
  readonly #tokens: readonly Token[];
  #position = 0;
  #depth = 0;
  #inProjection = false;

  constructor(source: string) {
    this.#tokens = tokenize(source);
  }

  parse(): Expression {
    const expression = this.#conditional();
    if (this.#peek() !== END) throw this.#unexpected('an operator');
    return expression;
  }

  #conditional(): Expression {
    if (++this.#depth > MAX_DEPTH) throw new ExpressionError(`It is nested deeper than the limit of ${MAX_DEPTH}.`);
    let expression = this.#binary(0);
    if (this.#accept('?')) {
      const whenTrue = this.#enclosed(':');
      expression = { kind: 'conditional', test: expression, whenTrue, whenFalse: this.#conditional() };
    }
    this.#depth--;
    return expression;
  }

  #binary(minimumLevel: number): Expression {
    let left = this.#unary();
    for (;;) {
      const found = BINARY_OPERATORS.get(this.#peek().text);
      if (!found || found.level < minimumLevel) return left;
      this.#position++;
      if (found.operator === 'not in') this.#expect('in');
      left = { kind: 'binary', operator: found.operator, left, right: this.#binary(found.level + 1) };
    }
  }

  #unary(): Expression {
    const operator = UNARY_OPERATORS.get(this.#peek().text);
    if (operator) {
      this.#position++;
      return { kind: 'unary', operator, operand: this.#unary() };
    }
    const operand = this.#chain();
    return this.#accept('instanceof') ? { kind: 'instanceof', operand, className: this.#className() } : operand;
  }

  #chain(): Expression {
    let target = this.#primary();
    for (;;) {
      if (this.#accept('[')) target = this.#index(target);
      else if (this.#accept('.')) target = this.#accept('{') ? this.#projection(target) : this.#member(target);
      else return target;
    }
  }

  #member(target: Expression): Expression {
    const name = this.#word();
    return this.#accept('(')
      ? { kind: 'call', target, name, args: this.#list(')') }
      : { kind: 'property', target, name };
  }

  #index(target: Expression): Expression {
    const end = this.#end();
    if (!end) return { kind: 'index', target, index: this.#enclosed(']') };
    this.#expect(']');
    return { kind: 'end', target, end };
  }

  #projection(target: Expression): Expression {
    const mode = this.#accept('?') ? 'all' : (this.#end() ?? 'map');
    const outer = this.#inProjection;
    this.#inProjection = true;
    const body = this.#enclosed('}');
    this.#inProjection = outer;
    return { kind: 'projection', target, mode, body };
  }

  #end(): 'first' | 'last' | undefined {
    if (this.#accept('^')) return 'first';
    return this.#accept('$') ? 'last' : undefined;
  }

  #primary(): Expression {
    const token = this.#peek();
    const value = token.kind === 'literal' ? token.value : CONSTANTS.get(token.text);
    if (value !== undefined) {
      this.#position++;
      return { kind: 'literal', value };
    }
    if (this.#accept('(')) return this.#enclosed(')');
    if (this.#accept('{')) return { kind: 'list', items: this.#list('}') };
    if (this.#accept('#')) return this.#accept('{') ? this.#map() : this.#variable();
    if (this.#accept('@')) return this.#static();
    if (token.kind !== 'word' || BINARY_OPERATORS.has(token.text)) throw this.#unexpected('a value');
    if (token.text === 'new' && this.#peek(1).kind === 'word') return this.#construction();
    if (this.#inProjection || this.#peek(1).text === '(') return this.#member(this.#self());
    return { kind: 'name', name: this.#word() };
  }

  #self(): Expression {
    return this.#inProjection ? { kind: 'element' } : { kind: 'name', name: '_parameter' };
  }

  #variable(): Expression {
    const name = this.#word();
    return name === 'this' ? this.#self() : { kind: 'name', name: name === 'root' ? '_parameter' : name };
  }

  #static(): Expression {
    const className = this.#peek().text === '@' ? 'java.lang.Math' : this.#className();
    this.#expect('@');
    return { kind: 'static', className, name: this.#word(), args: this.#accept('(') ? this.#list(')') : undefined };
  }

  #construction(): Expression {
    this.#expect('new');
    const className = this.#className();
    this.#expect('(');
    return { kind: 'static', className, name: 'new', args: this.#list(')') };
  }

  #map(): Expression {
    const entries = this.#separated('}', () => [this.#enclosed(':'), this.#conditional()] as const);
    return { kind: 'map', entries };
  }

  #list(closer: string): Expression[] {
    return this.#separated(closer, () => this.#conditional());
  }

  #separated<T>(closer: string, item: () => T): T[] {
    if (this.#accept(closer)) return [];
    const items = [item()];
    while (this.#accept(',')) items.push(item());
    this.#expect(closer);
    return items;
  }

  #enclosed(closer: string): Expression {
    const expression = this.#conditional();
    this.#expect(closer);
    return expression;
  }

  #className(): string {
    let name = this.#word();
    while (this.#accept('.')) name += `.${this.#word()}`;
    return name;
  }

  #word(): string {
    const { kind, text } = this.#peek();
    if (kind !== 'word') throw this.#unexpected('a name');
    this.#position++;
    return text;
  }

  #peek(ahead = 0): Token {
    return this.#tokens[this.#position + ahead] ?? END;
  }

  #accept(text: string): boolean {
    if (this.#peek().text !== text) return false;
    this.#position++;
    return true;
  }

  #expect(text: string): void {
    if (!this.#accept(text)) throw this.#unexpected(text);
  }

  #unexpected(wanted: string): ExpressionError {
    const { text } = this.#peek();
    return new ExpressionError(REMEDIES.get(text) ?? `Expected ${wanted}, but found ${text || 'the end'}.`);
  }
}

/** Parses the part of OGNL that mappers use. */
export function parseExpression(source: string): Expression {
  return new Parser(source).parse();
}
