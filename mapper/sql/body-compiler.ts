import { compileExpression, type Environment } from '../expression/compile-expression';
import type { ExpressionFunctions } from '../expression/expression-functions';
import { type CallValues, parameterReader } from './call-values';
import type { ParsedExpression, ParsedNode, SqlContext } from './parsed-node';
import { bindingError } from './problems';
import type { SqlOutput } from './sql-output';

export type Renderer = (call: CallValues, out: SqlOutput) => void;
export type Reader<T = unknown> = (call: CallValues) => T;

/** What the parts of one statement share while they are compiled. */
export class BodyCompiler implements Environment<CallValues> {
  readonly context: SqlContext;
  readonly functions: ExpressionFunctions;
  readonly #slots = new Map<string | undefined, number>();

  constructor(allNodes: readonly ParsedNode[], context: SqlContext) {
    this.context = context;
    this.functions = context.functions;
    for (const node of allNodes) {
      if (node.kind === 'bind') this.#declare(node.name);
      if (node.kind === 'foreach') [node.item, node.index].forEach((name) => this.#declare(name));
    }
  }

  /** Where a call keeps a name that the statement binds somewhere. */
  slotOf(name: string | undefined): number | undefined {
    return this.#slots.get(name);
  }

  nameReader(name: string): Reader {
    const databaseId = this.context.databaseId ?? null;
    const read = name === '_databaseId' ? () => databaseId : parameterReader(name);
    const slot = this.slotOf(name);
    if (slot === undefined) return read;
    return (call) => {
      const value = call.locals[slot];
      return value === undefined ? read(call) : value;
    };
  }

  /** Evaluates an expression and converts its value. A failure of either is reported with the expression's place. */
  expression<T>({ origin, label, expression }: ParsedExpression, convert: (value: unknown) => T): Reader<T> {
    const evaluate = compileExpression(expression, this);
    const { statementId } = this.context;
    return (call) => {
      try {
        return convert(evaluate(call));
      } catch (error) {
        throw bindingError(statementId, origin, label, error);
      }
    };
  }

  #declare(name: string | undefined): void {
    if (name && !this.#slots.has(name)) this.#slots.set(name, this.#slots.size);
  }
}
