import type { Origin, Problem } from '../../support';
import type { Caller } from './rule-levels';
import type { Levels, SHARED_RULES } from './rules';

/** Something that works, but is likely to read or write wrong data. Start-up logs it or, under `strict`, stops. */
export interface Warning extends Problem {
  /** What `beanbatis check` calls it. */
  readonly rule: (typeof SHARED_RULES)[number];
  /** Absent where neither a comment, the configuration nor `strict` has set one. */
  readonly level: 'warn' | 'error' | undefined;
  /** The name, in the message, of the statement or the result map that has it. */
  readonly owner: string | undefined;
}

export interface CheckOptions {
  /** The application may set variables that this configuration lacks, as where `check` has built it. */
  readonly hidesVariables?: boolean;
}

/** Of warnings with one rule, place and `subject`, as in a fragment that many statements include, the first counts. */
export type Warn = (rule: Warning['rule'], origin: Origin, message: string, subject?: string) => void;

/** Where the checks send their warnings. */
export interface Reporter {
  /** What the comments on a statement and on its method say. */
  levelsOf(caller: Caller): Levels | undefined;
  warnOf(owner: string | undefined, own: Levels | undefined): Warn;
}
