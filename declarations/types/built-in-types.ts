// The types that are known by name: JavaScript's, TypeScript's utility types, and ours.
import type { DeclaredField, DeclaredType } from '../declared-type';
import { lazyObject, type Reading, UNKNOWN, unknownWith } from './reading';

type BuiltIn = (first: Reading, second: Reading) => Reading | undefined;

/** The names that a union of literals stands for. */
export function keysOf(type: DeclaredType): string[] | undefined {
  return type.kind === 'enum' ? [...type.members.values()].map(String) : undefined;
}

/** An object type made from the fields of another. It has no class: a part of an Order is not an Order. */
function derived(
  { type, ...rest }: Reading,
  change: (field: DeclaredField, name: string) => DeclaredField | undefined,
): Reading {
  if (type.kind !== 'object') return { type, ...rest };
  const object = lazyObject({}, () => {
    const fields = new Map<string, DeclaredField>();
    for (const [name, field] of type.fields) {
      const changed = change(field, name);
      if (changed) fields.set(name, changed);
    }
    return { fields, open: type.open, madeFrom: [type], computed: type.computed };
  });
  return { ...rest, type: object };
}

function selecting(kept: boolean): BuiltIn {
  return (source, selection) => {
    const keys = keysOf(selection.type);
    return keys && derived(source, (field, name) => (keys.includes(name) === kept ? field : undefined));
  };
}

function filtering(kept: boolean): BuiltIn {
  return (source, filter) => {
    if (!kept && filter.form?.kind === 'nothing') {
      return {
        ...source,
        orNull: source.orNull && !filter.orNull,
        orUndefined: source.orUndefined && !filter.orUndefined,
      };
    }
    const keys = keysOf(filter.type);
    if (source.type.kind !== 'enum' || !keys) return undefined;
    const members = [...source.type.members].filter(([, value]) => keys.includes(String(value)) === kept);
    return { type: { ...source.type, members: new Map(members) } };
  };
}

const record: BuiltIn = (key, value) => {
  const keys = keysOf(key.type);
  if (!keys) return { type: { kind: 'record', element: value.type } };
  const field = { type: value.type, optional: Boolean(value.orNull || value.orUndefined) };
  return { type: { kind: 'object', fields: new Map(keys.map((name) => [name, field])), open: false } };
};

const array: BuiltIn = ({ type }) => ({ type: { kind: 'array', element: type } });
const set: BuiltIn = ({ type }) => ({ type: { kind: 'set', element: type } });
const map: BuiltIn = (key, value) => ({ type: { kind: 'map', key: key.type, element: value.type } });
const promise: BuiltIn = (of) => ({ type: { kind: 'promise', element: of.type }, form: { kind: 'promise', of } });
const cursor: BuiltIn = (of) => unknownWith({ kind: 'cursor', of });
const buffer: BuiltIn = () => ({ type: { kind: 'buffer' } });

const GLOBAL = new Map<string, BuiltIn>([
  ['Date', () => ({ type: { kind: 'date' } })],
  ['String', () => ({ type: { kind: 'string' } })],
  ['Number', () => ({ type: { kind: 'number' } })],
  ['Boolean', () => ({ type: { kind: 'boolean' } })],
  ['Buffer', buffer],
  ['Uint8Array', buffer],
  ['Array', array],
  ['ReadonlyArray', array],
  ['Set', set],
  ['ReadonlySet', set],
  ['Map', map],
  ['ReadonlyMap', map],
  ['Promise', promise],
  ['PromiseLike', promise],
  ['AsyncIterable', cursor],
  ['AsyncIterableIterator', cursor],
  ['AsyncGenerator', cursor],
  ['Record', record],
  ['Readonly', (source) => source],
  ['Partial', (source) => derived(source, ({ type }) => ({ type, optional: true }))],
  ['Required', (source) => derived(source, ({ type }) => ({ type, optional: false }))],
  ['Pick', selecting(true)],
  ['Omit', selecting(false)],
  ['Extract', filtering(true)],
  ['Exclude', filtering(false)],
  ['NonNullable', ({ type, form }) => ({ type, form })],
  ['Awaited', (source) => (source.form?.kind === 'promise' ? source.form.of : source)],
]);

const OWN = new Map<string, BuiltIn>([
  ['Page', (of) => unknownWith({ kind: 'page', of })],
  ['ResultHandler', (of) => unknownWith({ kind: 'resultHandler', of })],
  ['PageRequest', () => unknownWith({ kind: 'pageRequest' })],
  ['RowBounds', () => unknownWith({ kind: 'rowBounds' })],
]);

const BY_MODULE = new Map([
  [undefined, GLOBAL],
  ['buffer', GLOBAL],
  ['node:buffer', GLOBAL],
  ['beanbatis', OWN],
]);

/** The type called `name` in a module that is not read, or among the globals when there is no `specifier`. */
export function builtInType(
  specifier: string | undefined,
  name: string,
  [first = UNKNOWN, second = UNKNOWN]: readonly Reading[],
): Reading | undefined {
  return BY_MODULE.get(specifier)?.get(name)?.(first, second);
}
