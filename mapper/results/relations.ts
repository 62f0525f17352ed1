// Puts related objects into the properties of their owners.
import { types } from 'node:util';
import { newList } from '../../database/young';
import { about, TooManyResultsError } from '../errors';
import type { Relation, SelectMapping } from './result-map';
import { ownerOf } from './shape';

export type Collection = unknown[] | Set<unknown>;

export function newCollection({ collection }: Relation): Collection {
  return collection === 'set' ? new Set() : newList();
}

/** Gives a property the collection that its children go into. It starts with what the object's class has put there. */
export function openCollection(object: unknown, relation: Relation): Collection {
  const { path } = relation;
  const owner = ownerOf(object, path);
  const initial = owner[path.name];
  // A copy, since the initial value may be frozen, or shared by all instances.
  const isFilled = initial !== null && isCollection(initial);
  const items = isFilled ? Array.from(initial) : newList();
  const isSet = path.type.kind === 'unknown' && isFilled ? types.isSet(initial) : relation.collection === 'set';
  const collection = isSet ? new Set(items) : items;
  owner[path.name] = asDeclared(relation, collection);
  return collection;
}

const isCollection = (value: unknown): value is Collection => Array.isArray(value) || types.isSet(value);

export function addTo(collection: Collection, item: unknown): void {
  if (Array.isArray(collection)) collection.push(item);
  else collection.add(item);
}

/** The value as the property or constructor argument is declared. */
export function asDeclared({ path }: Relation, value: unknown): unknown {
  return path.isPromise ? Promise.resolve(value) : value;
}

export function setRelation(object: unknown, relation: Relation, value: unknown): void {
  ownerOf(object, relation.path)[relation.path.name] = asDeclared(relation, value);
}

/** What a nested select's results are to the property that asked for them. */
export function selectedValue({ collection, select, path }: SelectMapping, results: readonly unknown[]): unknown {
  if (collection) return collection === 'set' ? new Set(results) : [...results];
  if (results.length <= 1) return results[0] ?? null;
  const message = `found ${results.length} rows for ${path.name}, which holds one. Use a <collection>, or narrow the select.`;
  throw new TooManyResultsError(about(select, message));
}

/** The property is not enumerable, so that logging, spreading or serialising its owner runs no query. */
export function setLazyRelation(object: unknown, relation: Relation, load: () => Promise<unknown>): void {
  let value: unknown;
  Object.defineProperty(ownerOf(object, relation.path), relation.path.name, {
    configurable: true,
    enumerable: false,
    get() {
      value ??= load().catch((error: unknown) => {
        value = undefined;
        throw error;
      });
      return value;
    },
    set(replacement: unknown) {
      value = replacement;
    },
  });
}
