import { BeanbatisError } from './errors';

/** A place in a mapper's XML or source. */
export interface Origin {
  readonly file: string;
  readonly line?: number | undefined;
}

/** One mistake in a mapper, and where it is. */
export interface Problem extends Origin {
  readonly message: string;
}

/** The form in which every message names a place: `file:line  message`. */
export function located({ file, line }: Origin, message: string): string {
  return `${file}${line === undefined ? '' : `:${line}`}  ${message}`;
}

/** Mapper XML, a mapper class or the engine's configuration has mistakes. `problems` lists them all. */
export class BuilderError extends BeanbatisError {
  readonly name: string = 'BuilderError';
  readonly code: string = 'BUILDER';
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[], options?: ErrorOptions) {
    const lines = problems.map((problem) => located(problem, problem.message));
    super((lines.length > 1 ? [`The mappers have ${lines.length} problems:`, ...lines] : lines).join('\n'), options);
    this.problems = problems;
  }
}

export function problemAt({ file, line }: Origin, message: string): BuilderError {
  return new BuilderError([{ file, line, message }]);
}

/** Runs one step of a build. Its problems go to `problems`, so that the other steps can still report theirs. */
export function collectProblems<T>(problems: Problem[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof BuilderError)) throw error;
    for (const problem of error.problems) problems.push(problem);
    return undefined;
  }
}
