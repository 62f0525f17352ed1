import type { Compilation } from '../compilation';
import { checkParameterNames } from './parameter-names';
import { checkResultProperties } from './result-properties';
import { checkDeclaredTypes } from './unresolved-types';
import type { CheckOptions, Warn, Warning } from './warning';

/** A check leaves alone whatever does not compile, which is for validation to report. */
const CHECKS: readonly ((compilation: Compilation, warn: Warn, options: CheckOptions) => void)[] = [
  checkParameterNames,
  checkResultProperties,
  checkDeclaredTypes,
];

/** The warnings that start-up and `beanbatis check` share, each once. */
export function findWarnings(compilation: Compilation, options: CheckOptions = {}): Warning[] {
  const warnings = new Map<string, Warning>();
  const warn: Warn = (rule, { file, line }, message, subject = message) => {
    const key = JSON.stringify([rule, file, line, subject]);
    if (!warnings.has(key)) warnings.set(key, { rule, file, line, message });
  };
  for (const check of CHECKS) check(compilation, warn, options);
  return [...warnings.values()];
}
