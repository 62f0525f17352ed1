// What the decorators of decorators.ts have recorded.
import { type Class, lineageOf } from '../../support/class';
import type { SqlProvider, StatementKind, StatementOptions } from '../definitions';
import type { CacheNamespaceOptions, ResultOptions, SelectKeyOptions, SqlOptions } from './decorator-options';

export interface MemberDecorations {
  readonly statements: (SqlOptions & { kind: StatementKind; sql: string | readonly string[] | SqlProvider })[];
  readonly options: StatementOptions[];
  readonly selectKeys: SelectKeyOptions[];
  results?: { readonly id: string | undefined; readonly entries: readonly ResultOptions[] };
  resultMap?: string;
  mapKey?: string;
  flush?: boolean;
}

export interface ClassDecorations {
  readonly members: Map<string, MemberDecorations>;
  cache?: CacheNamespaceOptions;
  cacheRef?: Class | string;
}

const decorations = new WeakMap<object, ClassDecorations>();

/** What is written on this very class, not on its bases. */
export function decorationsOf(type: object): ClassDecorations {
  if (!decorations.has(type)) decorations.set(type, { members: new Map() });
  return decorations.get(type)!;
}

export type DecoratedMembers = ReadonlyMap<string, MemberDecorations & { readonly owner: Class }>;

/** The decorated members of a class and its bases. A redecorated member hides the inherited one. */
export function decoratedMembers(type: Class): DecoratedMembers {
  const owners = lineageOf(type).toReversed();
  return new Map(
    owners.flatMap((owner) =>
      [...decorationsOf(owner).members].map(([name, member]) => [name, { ...member, owner }] as const),
    ),
  );
}
