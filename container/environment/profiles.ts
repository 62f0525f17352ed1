import { ConfigurationError } from '../../support';
import type { Setting } from './setting';

/** Whether an expression such as `prod & !(eu | us)` holds. With no profile active, `default` is. */
export function matchesProfiles(expression: string, active: readonly string[]): boolean {
  const tokens = expression.match(/[()&|!]|[^()&|!\s]+/g) ?? [];
  const malformed = (problem: string) => new ConfigurationError(`The profile expression "${expression}" ${problem}.`);

  function operand(): boolean {
    const token = tokens.shift();
    if (token === '!') return !operand();
    if (token === '(') {
      const value = combination();
      if (tokens.shift() !== ')') throw malformed('lacks a closing parenthesis');
      return value;
    }
    if (token === undefined || /[)&|]/.test(token)) throw malformed('lacks a profile name');
    return active.includes(token);
  }

  function combination(): boolean {
    const values = [operand()];
    const operator = tokens[0];
    while (tokens[0] === '&' || tokens[0] === '|') {
      if (tokens.shift() !== operator) throw malformed('mixes & and |. Add parentheses');
      values.push(operand());
    }
    return operator === '&' ? values.every(Boolean) : values.some(Boolean);
  }

  const value = combination();
  if (tokens.length > 0) throw malformed(`has an unexpected ${tokens[0]}`);
  return value;
}

export interface Profiles {
  /** Those that were asked for, weakest first. */
  readonly active: readonly string[];
  /** The active ones or, when there are none, the default ones. */
  readonly effective: readonly string[];
}

/** Reads `spring.profiles`: active, include, group and default. */
export function readProfiles(profiles: Setting): Profiles {
  function namesIn(list: Setting): string[] {
    const names = list.strings();
    const invalid = names.find((name) => !/^[\p{L}\d][\p{L}\d_.+@-]*$/u.test(name));
    if (invalid) throw list.error(`names the profile "${invalid}". Use letters, digits, - and _, with commas between.`);
    return names;
  }

  function withGroups(names: readonly string[], found = new Set<string>()): string[] {
    for (const name of names) {
      if (!found.has(name)) withGroups(namesIn(profiles.at(`group.${name}`)), found.add(name));
    }
    return [...found];
  }

  const included = profiles.at('include').inEachSource().flatMap(namesIn);
  const active = withGroups([...included, ...namesIn(profiles.at('active'))]);
  if (active.length > 0) return { active, effective: active };
  const defaults = namesIn(profiles.at('default'));
  return { active, effective: withGroups(defaults.length > 0 ? defaults : ['default']) };
}
