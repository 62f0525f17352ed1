import type { Setting } from '../container/environment/setting';
import { closest, kebabCase } from '../support';
import { log } from './log';

function warn(setting: Setting, suggestion: string | undefined): void {
  const hint = suggestion === undefined ? '' : ` Did you mean ${suggestion}?`;
  log.log('warn', `${setting.place} is not a known key, and has no effect.${hint}`);
}

function unknownKeys(block: Setting, known: readonly string[]): [Setting, suggestion: string | undefined][] {
  return [...block.children(known)]
    .filter(([name]) => !known.includes(name))
    .map(([name, child]) => [child, closest(kebabCase(name), known)]);
}

/** Warns of each key right below `block` that is not in `known`. */
export function warnOfUnknownKeys(block: Setting, known: readonly string[]): void {
  for (const [child, suggestion] of unknownKeys(block, known)) warn(child, suggestion);
}

/** For the block of a Java library, most of whose keys are not ours to know: warns only of near misses. */
export function warnOfMisspeltKeys(block: Setting, known: readonly string[]): void {
  for (const [child, suggestion] of unknownKeys(block, known)) if (suggestion) warn(child, suggestion);
}

/** Warns of keys that would change the behaviour in Java, and do not here. `advice` is by key. */
export function warnOfUnsupportedKeys(block: Setting, advice: Readonly<Record<string, string>>): void {
  for (const [key, remedy] of Object.entries(advice)) {
    if (block.at(key).isSet) log.log('warn', `${block.at(key).place} has no effect. ${remedy}`);
  }
}
