// The engine asks this of the container's decorators, to notice a compiler that has dropped them.

const members = new WeakMap<object, Set<string | symbol>>();

export function noteAnnotated(owner: object, member: string | symbol): void {
  members.set(owner, (members.get(owner) ?? new Set<string | symbol>()).add(member));
}

/** Whether a decorator of the container has run on this member of this very class. */
export function isAnnotated(owner: object, member: string): boolean {
  return members.get(owner)?.has(member) ?? false;
}
