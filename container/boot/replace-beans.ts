import type { BeanToken } from '../beans/bean-definition';
import { type BeanEntry, givenEntry } from '../beans/bean-entry';
import type { BeanRegistry } from '../beans/bean-registry';

/** An object that takes the place of every bean that a token finds. */
export interface BeanReplacement {
  readonly token: BeanToken;
  readonly bean: unknown;
}

/** Replacements come first, so that conditions see them. */
export function addReplacements(
  registry: BeanRegistry,
  replacements: readonly BeanReplacement[],
): Map<BeanEntry, BeanToken> {
  return new Map(replacements.map(({ token, bean }) => [registry.add(givenEntry(token, bean)), token]));
}

/** Removes what was replaced. Whatever found it now finds its replacement. */
export function removeReplaced(registry: BeanRegistry, replacements: ReadonlyMap<BeanEntry, BeanToken>): void {
  for (const [replacement, token] of replacements) {
    const replaced = registry.find(token).filter((entry) => !replacements.has(entry));
    const tokens = replaced.flatMap(({ name, type, aliases }) => [name, ...(type ? [type] : []), ...aliases]);
    for (const entry of replaced) registry.remove(entry);
    replacement.primary ||= replaced.some(({ primary }) => primary);
    replacement.order = replaced[0]?.order ?? replacement.order;
    registry.update(replacement, { aliases: [...replacement.aliases, ...tokens] });
  }
}
