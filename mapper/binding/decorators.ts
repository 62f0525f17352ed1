import { type Class, ConfigurationError } from '../../support';
import type { ProviderContext, SqlProvider, StatementKind, StatementOptions } from '../definitions';
import {
  type ArgOptions,
  type CacheNamespaceOptions,
  decorationsOf,
  type MapperMemberDecorator,
  type MemberDecorations,
  type ResultOptions,
  type SelectKeyOptions,
  type SqlOptions,
  type TypeDiscriminatorOptions,
} from './decorator-options';

function onMember(record: (member: MemberDecorations) => unknown): MapperMemberDecorator {
  return (prototype, name) => {
    if (typeof name !== 'string') {
      throw new ConfigurationError(
        'Mapper decorators go on abstract properties, and need "experimentalDecorators": true in tsconfig.json.',
      );
    }
    const { members } = decorationsOf(prototype.constructor);
    if (!members.has(name)) members.set(name, { statements: [], options: [], selectKeys: [] });
    record(members.get(name)!);
  };
}

function setOnMember(values: Partial<MemberDecorations>): MapperMemberDecorator {
  return onMember((member) => Object.assign(member, values));
}

type SqlDecorator = (sql: string | readonly string[], options?: SqlOptions) => MapperMemberDecorator;
// An alias, unlike an interface, can be written out in a user's .d.ts without being exported.
type ProviderDecorator = {
  /** With `context: true`, the provider is given a `ProviderContext` before the method's arguments. */
  (
    provider: (context: ProviderContext, ...args: never[]) => string,
    options: SqlOptions & { readonly context: true },
  ): MapperMemberDecorator;
  (provider: SqlProvider, options?: SqlOptions): MapperMemberDecorator;
};

function statementDecorator(kind: StatementKind): SqlDecorator & ProviderDecorator {
  return (sql: string | readonly string[] | SqlProvider, options?: SqlOptions) =>
    onMember((member) => member.statements.push({ ...options, kind, sql }));
}

/** The method's select. For dynamic SQL, wrap it in `<script>`. */
export const Select: SqlDecorator = statementDecorator('select');
/** The method's insert. For dynamic SQL, wrap it in `<script>`. */
export const Insert: SqlDecorator = statementDecorator('insert');
/** The method's update. For dynamic SQL, wrap it in `<script>`. */
export const Update: SqlDecorator = statementDecorator('update');
/** The method's delete. For dynamic SQL, wrap it in `<script>`. */
export const Delete: SqlDecorator = statementDecorator('delete');

/** A function that writes the method's select from its arguments. Values belong in `#{}`, never in the text. */
export const SelectProvider: ProviderDecorator = statementDecorator('select');
/** A function that writes the method's insert from its arguments. */
export const InsertProvider: ProviderDecorator = statementDecorator('insert');
/** A function that writes the method's update from its arguments. */
export const UpdateProvider: ProviderDecorator = statementDecorator('update');
/** A function that writes the method's delete from its arguments. */
export const DeleteProvider: ProviderDecorator = statementDecorator('delete');

/** The attributes that the method's statement would have in XML. */
export function Options(options: StatementOptions): MapperMemberDecorator {
  return onMember((member) => member.options.push(options));
}

/** A select that finds a key for the method's write. */
export function SelectKey(options: SelectKeyOptions): MapperMemberDecorator {
  return onMember((member) => member.selectKeys.push(options));
}

/** The method's result map. With an `id`, `@ResultMap` and XML can use it too. */
export function Results(
  entries: readonly ResultOptions[],
  options: { readonly id?: string } = {},
): MapperMemberDecorator {
  return setOnMember({ results: { id: options.id, entries } });
}

/** The arguments with which the method's rows are constructed, as `<constructor>` gives them. */
export function ConstructorArgs(entries: readonly ArgOptions[]): MapperMemberDecorator {
  return setOnMember({ constructorArgs: entries });
}

/** Chooses the type of each of the method's rows by a column, as `<discriminator>` does. */
export function TypeDiscriminator(options: TypeDiscriminatorOptions): MapperMemberDecorator {
  return setOnMember({ discriminator: options });
}

/** Maps the method's rows with a result map from XML or from `@Results`; one for each result set. */
export function ResultMap(...ids: string[]): MapperMemberDecorator {
  return setOnMember({ resultMap: ids.join() });
}

/** The property by which a method that returns a Map keys its rows. The default is `id`. */
export function MapKey(property: string): MapperMemberDecorator {
  return setOnMember({ mapKey: property });
}

/** The method has no statement: it sends the writes that a batch holds back, and gives their `BatchResult`s. */
export function Flush(): MapperMemberDecorator {
  return setOnMember({ flush: true });
}

/** Gives the mapper's namespace a cache, as `<cache>` does. */
export function CacheNamespace(options: CacheNamespaceOptions = {}): (mapper: Class) => void {
  return (mapper) => {
    decorationsOf(mapper).cache = options;
  };
}

/** Shares the cache of another mapper or namespace, as `<cache-ref>` does. */
export function CacheNamespaceRef(other: Class | string): (mapper: Class) => void {
  return (mapper) => {
    decorationsOf(mapper).cacheRef = other;
  };
}
