import { ConfigurationError, didYouMean } from '../../support';

/** What becomes of a rule's findings. */
export type RuleLevel = 'off' | 'warn' | 'error';

/** Each rule, and how `check` reports it unless told otherwise. A note tells what could not be checked. */
export const SEVERITIES = {
  'start-up': 'error',
  'unknown-name': 'error',
  'unknown-property': 'error',
  'return-type': 'error',
  'bad-sql': 'error',
  'unfilled-field': 'error',
  'column-type': 'warning',
  'nullable-column': 'warning',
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

export type Rule = keyof typeof SEVERITIES;

/** Levels by the names of their rules. */
export type Levels = { readonly [Name in Rule]?: RuleLevel };

/** The rules that start-up applies too. */
export const SHARED_RULES = [
  'unknown-name',
  'unknown-key',
  'unknown-property',
  'lone-value',
  'empty-string-test',
  'unresolved-type',
] as const;

export const ADJUSTABLE_RULES = Object.keys(SEVERITIES).filter((rule) => rule !== 'start-up');

const LEVELS: readonly RuleLevel[] = ['off', 'warn', 'error'];

/** Checks a rule's name and its level, which may be text from a file. */
export function parseLevel(rule: string, value: unknown): Levels {
  if (rule === 'start-up') {
    throw new ConfigurationError('The rule start-up has no level to set, because what it finds cannot run.');
  }
  if (!ADJUSTABLE_RULES.includes(rule)) {
    const hint = didYouMean(rule, ADJUSTABLE_RULES) || ` The rules are ${ADJUSTABLE_RULES.join(', ')}.`;
    throw new ConfigurationError(`There is no rule named ${rule}.${hint}`);
  }
  const level = LEVELS.find((each) => each === String(value).trim().toLowerCase());
  if (level) return { [rule]: level };
  throw new ConfigurationError(`The rule ${rule} must be off, warn or error, but is "${String(value)}".`);
}

export function parseLevels(entries: readonly (readonly [rule: string, value: unknown])[]): Levels {
  return Object.assign({}, ...entries.map(([rule, value]) => parseLevel(rule, value))) as Levels;
}
