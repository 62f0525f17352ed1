import type { Compilation } from '../compilation';
import { checkParameterNames } from './parameter-names';
import { checkResultProperties } from './result-properties';
import type { RuleLevels } from './rule-levels';
import { checkDeclaredTypes } from './unresolved-types';
import type { CheckOptions, Reporter, Warn, Warning } from './warning';

/** A check leaves alone whatever does not compile, which is for validation to report. */
const CHECKS: readonly ((compilation: Compilation, reporter: Reporter, options: CheckOptions) => void)[] = [
  checkParameterNames,
  checkResultProperties,
  checkDeclaredTypes,
];

/** The warnings that start-up and `beanbatis check` share, each once, without those that are turned off. */
export function findWarnings(compilation: Compilation, levels: RuleLevels, options: CheckOptions = {}): Warning[] {
  const warnings = new Map<string, Warning>();
  const byDefault = compilation.context.settings.strict ? 'error' : undefined;
  const reporter: Reporter = {
    levelsOf: (caller) => levels.of(caller),
    warnOf(owner, own): Warn {
      return (rule, { file, line }, message, subject = message) => {
        const level = levels.at(rule, { file, line }, own) ?? byDefault;
        const key = JSON.stringify([rule, level, file, line, subject]);
        if (level !== 'off' && !warnings.has(key)) warnings.set(key, { rule, level, owner, file, line, message });
      };
    },
  };
  for (const check of CHECKS) check(compilation, reporter, options);
  return [...warnings.values()];
}
