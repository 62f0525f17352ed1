/** Builds a condition on the rows of a table: `(q) => q.eq('status', 'open').limit(20)`. */
export type Where<T> = (q: Conditions<T>) => Conditions<T> | void;

type Field<T> = keyof T & string;
type Value<T, F extends keyof T> = Exclude<T[F], undefined>;
/** The compiler cannot work this out while `T` is a type parameter, so the methods that take it have a second form. */
type TextField<T> = { [F in Field<T>]: NonNullable<T[F]> extends string ? F : never }[Field<T>];

/** What a `Where` is given. Its conditions must all hold, until an `or`. A value of `undefined` is a `BindingError`. */
export interface Conditions<T> {
  /** With `null`, it is `is null`. */
  eq<F extends Field<T>>(field: F, value: Value<T, F>): this;
  /** With `null`, it is `is not null`. As in SQL, a NULL is not unequal to a value. */
  ne<F extends Field<T>>(field: F, value: Value<T, F>): this;
  gt<F extends Field<T>>(field: F, value: NonNullable<T[F]>): this;
  ge<F extends Field<T>>(field: F, value: NonNullable<T[F]>): this;
  lt<F extends Field<T>>(field: F, value: NonNullable<T[F]>): this;
  le<F extends Field<T>>(field: F, value: NonNullable<T[F]>): this;
  /** Both ends count. */
  between<F extends Field<T>>(field: F, from: NonNullable<T[F]>, to: NonNullable<T[F]>): this;
  /** No values match no row. */
  in<F extends Field<T>>(field: F, values: readonly Value<T, F>[] | ReadonlySet<Value<T, F>>): this;
  /** No values match every row. */
  notIn<F extends Field<T>>(field: F, values: readonly Value<T, F>[] | ReadonlySet<Value<T, F>>): this;
  isNull(field: Field<T>): this;
  isNotNull(field: Field<T>): this;
  /** Contains the text, in which `%` and `_` are plain characters. */
  like(field: TextField<T>, text: string): this;
  like<F extends Field<T>>(field: F, text: T[F] & string): this;
  /** Ends with the text. */
  likeLeft(field: TextField<T>, text: string): this;
  likeLeft<F extends Field<T>>(field: F, text: T[F] & string): this;
  /** Starts with the text. */
  likeRight(field: TextField<T>, text: string): this;
  likeRight<F extends Field<T>>(field: F, text: T[F] & string): this;
  /** Adds `and (…)`. */
  and(group: Where<T>): this;
  /** Adds `or (…)`. As in SQL, `and` binds more tightly. */
  or(group: Where<T>): this;
  /** Applies `where` only if the condition is truthy, and passes that on: `when(text, (q, text) => q.like('note', text))`. */
  when<V>(condition: V, where: (q: Conditions<T>, value: NonNullable<V>) => Conditions<T> | void): this;
  /** Lets an `update` or a `delete` reach every row. */
  all(): this;
  orderByAsc(...fields: Field<T>[]): this;
  orderByDesc(...fields: Field<T>[]): this;
  limit(count: number): this;
  /** Locks the rows until the transaction ends. */
  forUpdate(): this;
}
