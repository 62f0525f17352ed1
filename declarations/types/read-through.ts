import type { DeclaredType, Gap, ObjectType } from '../declared-type';
import { relyOn, withDoubts } from './doubts';

/** The object types among these and inside them, except those to `skip`. */
export function reachableObjects(roots: readonly DeclaredType[], skip: WeakSet<ObjectType>): ObjectType[] {
  const objects = new Set<ObjectType>();
  const pending = [...roots];
  for (const type of pending) {
    if ('element' in type) pending.push(type.element);
    if (type.kind === 'array' && type.places) pending.push(...type.places);
    if (type.kind !== 'object' || objects.has(type) || skip.has(type)) continue;
    objects.add(type);
    const members = [...type.fields.values(), ...(type.class?.constructorParameters ?? [])];
    pending.push(...members.map((member) => member.type), ...(type.madeFrom ?? []));
  }
  return [...objects];
}

/** Types with no doubt in them at any depth. Entities tend to reach each other, so each method would walk them all. */
const sure = new WeakSet<ObjectType>();

/** Reads types to their full depth, which brings out their doubts. */
export function readThrough(roots: readonly DeclaredType[]): void {
  const walk = withDoubts(() => reachableObjects(roots, sure));
  if (walk.doubts.size === 0) for (const object of walk.value) sure.add(object);
  relyOn(walk);
}

const wordsOf = (text: string): string => ` ${text.split(/[^\p{ID_Continue}$]+/u).join(' ')} `;

/** Whether the text of a type has a name, dotted or not, in it. */
export const mentions = (text: string, name: string): boolean => wordsOf(text).includes(wordsOf(name));

/**
 * Whether the reader doubted only what the checker cannot know either. The reader's answer is then the better one:
 * the checker lets a missing type turn all around it into `any`.
 */
export function isExplained(doubts: ReadonlySet<string>, gaps: readonly Gap[]): boolean {
  return [...doubts].every((text) => gaps.some(({ name }) => mentions(text, name)));
}
