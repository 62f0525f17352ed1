import type { Origin, Problem } from '../../support';

/** Something that works, but is likely to read or write wrong data. Start-up logs it or, under `strict`, stops. */
export interface Warning extends Problem {
  /** What `beanbatis check` calls it. */
  readonly rule: 'unresolved-type';
}

/** Of warnings with one rule, place and `subject`, as in a fragment that many statements include, the first counts. */
export type Warn = (rule: Warning['rule'], origin: Origin, message: string, subject?: string) => void;
