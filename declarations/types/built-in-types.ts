// The types that are known by name: JavaScript's, TypeScript's utility types, and ours.
import type { DeclaredType, ObjectType } from '../declared-type';
import { OWN_UNIONS } from '../own-unions';
import { involvesUnion } from './combine';
import { doubt } from './doubts';
import { lazyObject, literals, readField, type ReadField, type Reading, UNKNOWN, unknownWith } from './reading';

type BuiltIn = (first: Reading, second: Reading) => Reading | undefined;

/** The names that a union of literals stands for. */
export function keysOf(type: DeclaredType): string[] | undefined {
  return type.kind === 'enum' ? [...type.members.values()].map(String) : undefined;
}

/**
 * An object type made from the public fields of another, or from those of them that it `keeps`. It has no class: a
 * part of an Order is not an Order.
 */
function derived(
  { type, ...rest }: Reading,
  change: (field: ReadField) => ReadField,
  keeps: (name: string) => boolean = () => true,
): Reading | undefined {
  if (type.kind !== 'object') return type.kind === 'record' || type.kind === 'unknown' ? { type, ...rest } : undefined;
  const object = lazyObject({}, () => {
    const kept = [...type.fields].filter(([name, field]: [string, ReadField]) => !field.hidden && keeps(name));
    const fields = new Map(kept.map(([name, field]) => [name, change(field)]));
    return { fields, open: type.open, madeFrom: [type], computed: type.computed?.filter(keeps) };
  });
  return { ...rest, type: object };
}

const asOptional = ({ type, reading }: ReadField): ReadField =>
  reading ? readField(reading, true) : { type, optional: true };

function asRequired({ type, optional, reading }: ReadField): ReadField {
  if (optional && !reading) doubt('Required');
  return reading ? readField({ ...reading, orUndefined: false }) : { type, optional: false };
}

function selecting(kept: boolean): BuiltIn {
  return (source, selection) => {
    const keys = keysOf(selection.type);
    const { type } = source;
    if (!keys || type.kind !== 'object') return undefined;
    const { type: part } = derived(
      source,
      (field) => field,
      (name) => keys.includes(name) === kept,
    )!;
    const checked = lazyObject({}, () => {
      // Of a union, only the keys that all its members have are left. A part of an open type is closed.
      if (kept ? type.open : involvesUnion(type)) doubt(kept ? `Pick<${type.name}>` : `Omit<${type.name}>`);
      return part as ObjectType;
    });
    return { type: checked };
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
    if (members.length === 0) return undefined;
    const stays = (inSource?: boolean, inFilter?: boolean): boolean => Boolean(inSource) && Boolean(inFilter) === kept;
    return {
      type: { ...source.type, members: new Map(members) },
      orNull: stays(source.orNull, filter.orNull),
      orUndefined: stays(source.orUndefined, filter.orUndefined),
    };
  };
}

const record: BuiltIn = (key, value) => {
  const keys = keysOf(key.type);
  if (!keys) return { type: { kind: 'record', element: value.type } };
  const field = readField(value);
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
  ['Partial', (source) => derived(source, asOptional)],
  ['Required', (source) => derived(source, asRequired)],
  ['Pick', selecting(true)],
  ['Omit', selecting(false)],
  ['Extract', filtering(true)],
  ['Exclude', filtering(false)],
  ['NonNullable', ({ type, form }) => ({ type, form })],
]);

const BATCH_RESULT: ObjectType = {
  kind: 'object',
  name: 'BatchResult',
  fields: new Map([
    ['statementId', readField({ type: { kind: 'string' } })],
    ['sql', readField({ type: { kind: 'string' } })],
    ['updateCounts', readField({ type: { kind: 'array', element: { kind: 'number' } } })],
  ]),
  open: false,
};

const OWN = new Map<string, BuiltIn>([
  ...OWN_UNIONS.map(([name, words]): [string, BuiltIn] => [name, () => ({ type: literals(name, words) })]),
  ['BatchResult', () => ({ type: BATCH_RESULT })],
  ['Page', (of) => unknownWith({ kind: 'page', of })],
  ['ResultHandler', (of) => unknownWith({ kind: 'resultHandler', of })],
  ['PageRequest', () => unknownWith({ kind: 'pageRequest' })],
  ['RawSql', () => ({ type: { kind: 'unknown', unresolved: 'RawSql' } })],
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
