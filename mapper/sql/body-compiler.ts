import { compileExpression, type Environment } from '../expression/compile-expression';
import type { Expression } from '../expression/expression';
import type { ExpressionFunctions } from '../expression/expression-functions';
import { CallValues, parameterReader } from './call-values';
import type { DeclaredValues } from './declared-values';
import type { ParsedExpression, ParsedNode, SqlContext } from './parsed-node';
import { bindingError } from './problems';
import { isSingle } from './signature';
import type { SqlOutput } from './sql-output';

export type Renderer = (call: CallValues, out: SqlOutput) => void;
export type Reader<T = unknown> = (call: CallValues) => T;

export interface BodyContext extends SqlContext {
  /** Absent for a statement that has no method. */
  readonly declared?: DeclaredValues;
}

/** What the parts of one statement share while they are compiled. */
export class BodyCompiler implements Environment<CallValues> {
  readonly context: BodyContext;
  readonly functions: ExpressionFunctions;
  readonly #takesScalar: boolean;
  readonly #slots = new Map<string | undefined, number>();

  constructor(allNodes: readonly ParsedNode[], context: BodyContext) {
    this.context = context;
    this.functions = context.functions;
    const lone = context.declared?.signature.lone;
    this.#takesScalar = lone !== undefined && isSingle(lone.type);
    for (const node of allNodes) {
      if (node.kind === 'bind') this.#declare(node.name);
      if (node.kind === 'foreach') [node.item, node.index].forEach((name) => this.#declare(name));
    }
  }

  startCall(parameter: unknown): CallValues {
    const call = new CallValues(parameter, this.context);
    if (this.#takesScalar && call.shape !== 'scalar' && call.shape !== 'several') this.#checkLone(call);
    return call;
  }

  guard(node: Expression, evaluate: Reader): Reader {
    return this.context.declared?.operand(node, evaluate) ?? evaluate;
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

  /** An object in the place of a lone scalar would answer to the statement's names with its own fields. */
  #checkLone(call: CallValues): void {
    const declared = this.context.declared!;
    const { lone, origin } = declared.signature;
    try {
      if (call.isFromCaller(call.value)) declared.convert(call.value, lone!.type);
    } catch (error) {
      throw bindingError(this.context.statementId, origin, lone!.name, error);
    }
  }

  #declare(name: string | undefined): void {
    if (name && !this.#slots.has(name)) this.#slots.set(name, this.#slots.size);
  }
}
