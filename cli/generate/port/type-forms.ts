// Sorts Java types by what they are to MyBatis.
import { isFrom, type JavaNames, type JavaType, OBJECT } from '../../java/java-names';

/** Each is asked of a library's class that the type is, or extends. */
const FORMS = {
  list: /^(\[\]|(Array|Linked|CopyOnWriteArray)?List|Collection|Iterable|Vector|(Array)?Deque|Queue)$/,
  set: /^(Hash|LinkedHash|Tree|Sorted|Navigable|Enum)?Set$/,
  map: /^((Hash|LinkedHash|Tree|Sorted|Navigable|Enum|Concurrent|ConcurrentHash)?Map|Hashtable|Properties|JSONObject)$/,
  optional: /^Optional$/,
  cursor: /^Cursor$/,
  page: /^(IPage|Page|PageDTO|Pagination)$/,
  wrapper: /Wrapper$|^MPJBaseJoin$/,
  rowBounds: /RowBounds$/,
  resultHandler: /^ResultHandler$/,
};

export interface Form {
  readonly kind: keyof typeof FORMS | 'value';
  /** The type of its items, or of a map's values. */
  readonly item: JavaType;
  readonly key: JavaType;
}

function kindOf(type: JavaType): Form['kind'] {
  if (type.source || type.isVariable || isBytes(type)) return 'value';
  // PageHelper's Page is a list.
  if (type.name === 'Page' && isFrom(type, /^com\.github\.pagehelper\./)) return 'list';
  const [kind = 'value'] = Object.entries(FORMS).find(([, pattern]) => pattern.test(type.name)) ?? [];
  return kind as Form['kind'];
}

export const isBytes = ({ name, args }: JavaType): boolean => name === '[]' && /^[bB]yte$/.test(args[0]!.name);

export function formOf(type: JavaType, names: JavaNames): Form {
  const found = names.ancestryOf(type).find((each) => kindOf(each) !== 'value');
  if (!found) return { kind: 'value', item: type, key: OBJECT };
  const kind = kindOf(found);
  const [first = OBJECT, second = OBJECT] = found.args;
  return kind === 'map' ? { kind, item: second, key: first } : { kind, item: first, key: OBJECT };
}

/** What is inside a type's lists and maps, at any depth. */
export function innermostOf(type: JavaType, names: JavaNames): JavaType {
  const { kind, item } = formOf(type, names);
  return kind === 'value' || (item.source && item.source === type.source) ? type : innermostOf(item, names);
}
