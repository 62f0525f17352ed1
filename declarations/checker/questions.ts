// What the checker is asked, and what it answers. Both are plain data, so that they can be cached.
import type { DeclaredType, Gap } from '../declared-type';
import type { MethodReading } from '../read-method';
import type { ModuleFile } from '../syntax/module-files';

export interface Question extends ModuleFile {
  /** The abstract members of a class, or the type that a name declares. */
  readonly wants: 'methods' | 'type';
  readonly name: string;
  /** Where in the text the name stands, if that is not at the top level. */
  readonly offset?: number;
}

export interface Answered<T> {
  readonly value: T;
  readonly gaps: readonly Gap[];
}

export interface Answer {
  readonly methods?: ReadonlyMap<string, Answered<MethodReading>>;
  /** The type that was asked for or, of a table mapper, its row. */
  readonly type?: Answered<DeclaredType>;
}
