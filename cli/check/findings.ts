import { isAbsolute } from 'node:path';
import type { Warning } from '../../mapper/checks/warning';
import { BuilderError, displayPath, type Origin, type Problem } from '../../support';

/** Each kind of finding, under the name that `--json` gives it. A note tells what could not be checked. */
const SEVERITIES = {
  'start-up': 'error',
  'unknown-name': 'error',
  'unknown-property': 'error',
  'return-type': 'error',
  'bad-sql': 'error',
  'unfilled-field': 'error',
  'unknown-key': 'warning',
  'unused-statement': 'warning',
  'text-substitution': 'warning',
  'empty-string-test': 'warning',
  'vanishing-where': 'warning',
  'missing-id': 'warning',
  'unresolved-type': 'warning',
  'lone-value': 'warning',
  'unused-column': 'warning',
  configuration: 'warning',
  unchecked: 'note',
} as const;

type Rule = keyof typeof SEVERITIES;

export interface Finding {
  readonly severity: (typeof SEVERITIES)[Rule];
  readonly rule: Rule;
  /** Relative to the working directory, where it is inside it. */
  readonly file: string;
  readonly line: number | null;
  readonly message: string;
}

export class Findings {
  readonly #findings = new Map<string, Finding>();

  /** In the order of files and lines. */
  get all(): Finding[] {
    return [...this.#findings.values()].sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
  }

  /** Of findings with one rule, place and `subject`, as in a fragment that many statements include, the first counts. */
  add(rule: Rule, origin: Origin, message: string, subject = message, severity = SEVERITIES[rule]): void {
    const file = isAbsolute(origin.file) ? displayPath(origin.file) : origin.file;
    const key = JSON.stringify([rule, file, origin.line, subject]);
    const finding = { severity, rule, file, line: origin.line ?? null, message };
    if (!this.#findings.has(key)) this.#findings.set(key, finding);
  }

  /** Adds a message that may begin with its place, as in `file:line  message`. */
  addText(rule: Rule, text: string): void {
    const [, file = '.', line, message = text] = /^([^\n]+?)(?::(\d+))? {2}(.*)$/s.exec(text) ?? [];
    this.add(rule, { file, line: line === undefined ? undefined : Number(line) }, message);
  }

  addProblems(rule: Rule, problems: readonly Problem[]): void {
    for (const problem of problems) this.add(rule, problem, problem.message);
  }

  /** Under `strict` they stop start-up, and so are errors. */
  addWarnings(warnings: readonly Warning[], strict: boolean): void {
    for (const { rule, message, ...origin } of warnings) {
      this.add(rule, origin, message, message, strict ? 'error' : undefined);
    }
  }

  addError(rule: Rule, error: Error): void {
    if (error instanceof BuilderError) this.addProblems(rule, error.problems);
    else this.addText(rule, error.message);
  }
}
