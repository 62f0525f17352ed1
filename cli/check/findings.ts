import { isAbsolute } from 'node:path';
import type { Caller, RuleLevels } from '../../mapper/checks/rule-levels';
import { type Levels, type Rule, type RuleLevel, SEVERITIES } from '../../mapper/checks/rules';
import type { Warning } from '../../mapper/checks/warning';
import { BuilderError, displayPath, type Origin, type Problem } from '../../support';

export interface Finding {
  readonly severity: (typeof SEVERITIES)[Rule];
  readonly rule: Rule;
  /** Relative to the working directory, where it is inside it. */
  readonly file: string;
  readonly line: number | null;
  readonly message: string;
  /** The message without the name of its statement or result map: the same for findings that repeat each other. */
  readonly cause: string;
}

/** What findings are about. */
interface Scope {
  /** Those of the session factory; absent for what is found before there is one. */
  readonly levels?: RuleLevels;
  /** The name that the messages have for the statement or the result map. */
  readonly owner?: string;
  /** Gives what the comments on the statement say. */
  readonly own?: (levels: RuleLevels) => Levels | undefined;
}

interface Entry extends Scope {
  readonly rule: Rule;
  readonly origin: Origin;
  readonly message: string;
  readonly subject: string;
  /** Set where it has been decided already. */
  readonly level?: RuleLevel;
}

const SEVERITY_AT = { warn: 'warning', error: 'error' } as const;

export class Findings {
  /** For the findings that belong to no session factory. */
  levels: RuleLevels | undefined;
  readonly #entries: Entry[];
  readonly #scope: Scope;

  constructor(entries: Entry[] = [], scope: Scope = {}) {
    this.#entries = entries;
    this.#scope = scope;
  }

  /** Those that are not turned off, in the order of files and lines. */
  get all(): Finding[] {
    const findings = new Map<string, Finding>();
    for (const entry of this.#entries) {
      const { rule, origin, message, subject, owner, own, levels = this.levels } = entry;
      const level = entry.level ?? levels?.at(rule, origin, own?.(levels));
      if (level === 'off') continue;
      const severity = level ? SEVERITY_AT[level] : SEVERITIES[rule];
      const file = isAbsolute(origin.file) ? displayPath(origin.file) : origin.file;
      const key = JSON.stringify([rule, severity, file, origin.line, subject]);
      const cause = owner === undefined ? message : message.replace(owner, '');
      if (!findings.has(key)) findings.set(key, { severity, rule, file, line: origin.line ?? null, message, cause });
    }
    return [...findings.values()].sort((a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0));
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  /** The same list, for adding findings of that scope. */
  within(scope: Scope): Findings {
    return new Findings(this.#entries, { ...this.#scope, ...scope });
  }

  /** The same list, for adding findings that obey the comments on a statement and on its method. */
  about(subject: Caller & { readonly name: string }): Findings {
    return this.within({ owner: subject.name, own: (levels) => levels.of(subject) });
  }

  /** Of findings with one rule, place and `subject`, as in a fragment that many statements include, the first counts. */
  add(rule: Rule, origin: Origin, message: string, subject = message): void {
    this.#entries.push({ ...this.#scope, rule, origin, message, subject });
  }

  /** Adds a message that may begin with its place, as in `file:line  message`. */
  addText(rule: Rule, text: string): void {
    const [, file = '.', line, message = text] = /^([^\n]+?)(?::(\d+))? {2}(.*)$/s.exec(text) ?? [];
    this.add(rule, { file, line: line === undefined ? undefined : Number(line) }, message);
  }

  addProblems(rule: Rule, problems: readonly Problem[]): void {
    for (const problem of problems) this.add(rule, problem, problem.message);
  }

  addWarnings(warnings: readonly Warning[]): void {
    for (const { rule, level, owner, message, ...origin } of warnings) {
      this.#entries.push({ ...this.#scope, rule, level, owner, origin, message, subject: message });
    }
  }

  addError(rule: Rule, error: Error): void {
    if (error instanceof BuilderError) this.addProblems(rule, error.problems);
    else this.addText(rule, error.message);
  }
}
