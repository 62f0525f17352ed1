import type { Origin, Problem } from '../../support';

/** Something that works, but is likely to read or write wrong data. Start-up logs it or, under `strict`, stops. */
export interface Warning extends Problem {
  /** What `beanbatis check` calls it. */
  readonly rule:
    'unresolved-type' | 'unknown-name' | 'unknown-key' | 'unknown-property' | 'lone-value' | 'empty-string-test';
}

export interface CheckOptions {
  /** The application may set variables that this configuration lacks, as where `check` has built it. */
  readonly hidesVariables?: boolean;
}

/** Of warnings with one rule, place and `subject`, as in a fragment that many statements include, the first counts. */
export type Warn = (rule: Warning['rule'], origin: Origin, message: string, subject?: string) => void;
