import { BuilderError, located, messageOf, type Origin, type Problem } from '../../support';
import { BindingError } from '../errors';
import { ExpressionError } from '../expression/values';
import { MAX_PROBLEMS } from '../xml/read-xml';

function oneLine(label: string): string {
  const line = label.replace(/\s+/g, ' ');
  return line.length > 200 ? `${line.slice(0, 200)}…` : line;
}

/** Collects the mistakes of one statement, so that they are reported together. */
export class Problems {
  readonly #statementId: string;
  readonly #problems = new Map<string, Problem>();

  constructor(statementId: string) {
    this.#statementId = statementId;
  }

  /** A fragment that is included twice has its mistakes reported once. */
  add({ file, line }: Origin, label: string, mistake: string): void {
    const message = `${this.#statementId}, ${oneLine(label)}: ${mistake}`;
    this.#problems.set(located({ file, line }, message), { file, line, message });
    if (this.#problems.size >= MAX_PROBLEMS) throw this.toError();
  }

  /** Gives undefined when `work` meets a mistake. */
  attempt<T>(origin: Origin, label: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      this.add(origin, label, error.message);
      return undefined;
    }
  }

  toError(): BuilderError {
    return new BuilderError([...this.#problems.values()]);
  }

  throwIfAny(): void {
    if (this.#problems.size > 0) throw this.toError();
  }
}

/** The error of a call in which the `#{}` or the expression that `label` shows has failed. */
export function bindingError(statementId: string, origin: Origin, label: string, error: unknown): BindingError {
  if (error instanceof BindingError) return error;
  const message = located(origin, `${statementId}, ${oneLine(label)}: ${messageOf(error)}`);
  return new BindingError(message, error instanceof ExpressionError ? undefined : { cause: error });
}
