import { type Class, ConfigurationError, didYouMean, lineageOf } from '../../support';

/** The options of `@Table`. Each names fields of the row type. */
export interface TableOptions<Field extends string = string, Renamed extends string = Field> {
  /** The key. The default is `id`. */
  readonly id?: Field | readonly Field[];
  /** A number that `updateById` compares and raises. */
  readonly version?: Field;
  /** A boolean, a number that is 0 or 1, or a nullable `Date`. Deletes set it, and every other method skips such rows. */
  readonly softDelete?: Field;
  /** The fields that have no column. */
  readonly exclude?: readonly Field[];
  /** The columns that are not named like their fields. */
  readonly columns?: { readonly [F in Renamed]?: string };
}

/** What a class was told by `@Table`. */
export interface TableDecoration extends TableOptions {
  readonly name: string;
}

const isName = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
const areNames = (value: unknown): boolean => Array.isArray(value) && value.every(isName);

const OPTIONS: Record<string, readonly [expected: string, fits: (value: unknown) => boolean]> = {
  id: ['a field, or a list of fields', (id) => isName(id) || (areNames(id) && (id as string[]).length > 0)],
  version: ['a field', isName],
  softDelete: ['a field', isName],
  exclude: ['a list of fields', areNames],
  columns: [
    "an object such as { totalCents: 'total' }",
    (columns) => typeof columns === 'object' && !Array.isArray(columns) && areNames(Object.values(columns ?? [0])),
  ],
};

/** Plain JavaScript has no compiler to catch these. */
function checkArguments(name: unknown, options: object): void {
  if (!isName(name)) throw new ConfigurationError("@Table needs the name of a table, as in @Table('orders').");
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTIONS, key)) {
      throw new ConfigurationError(`@Table has no option ${key}.${didYouMean(key, Object.keys(OPTIONS))}`);
    }
    const [expected, fits] = OPTIONS[key]!;
    if (value !== undefined && !fits(value)) throw new ConfigurationError(`The ${key} of @Table must be ${expected}.`);
  }
}

const decorations = new WeakMap<Class, TableDecoration>();

/** Makes the compiler name a field that the row type lacks. Names that it does not know are left to start-up. */
type HasFields<T, Field> = [Field] extends [string extends Field ? string : keyof T]
  ? unknown
  : { hasNoField: Exclude<Field, keyof T> };

/** Names the table of a `BaseMapper`: `orders`, or with its schema `shop.orders`. */
export function Table<const Field extends string = never, Renamed extends string = never>(
  name: string,
  options: TableOptions<Field, Renamed> = {},
): <T>(mapper: Class<{ insert(row: Partial<T>): unknown }> & HasFields<T, Field | Renamed>) => void {
  checkArguments(name, options);
  return (mapper) => {
    decorations.set(mapper, { ...options, name });
  };
}

/** @internal That of the class, else that of its nearest base. */
export function tableDecorationOf(type: Class): TableDecoration | undefined {
  return lineageOf(type)
    .map((each) => decorations.get(each))
    .find(Boolean);
}
