/** SQL text that the program vouches for. Make it with `rawSql`. */
export class RawSql {
  readonly #text: string;

  /** @internal */
  constructor(text: string) {
    this.#text = text;
  }

  /** The text. */
  toString(): string {
    return this.#text;
  }

  /** The text. Parsing it back gives an ordinary string, which `${}` does not trust. */
  toJSON(): string {
    return this.#text;
  }
}

/** Puts any text into a mapper's `${}`, or into a `dataSource.sql` template. Never build it from a user's input. */
export function rawSql(text: string): RawSql {
  return new RawSql(text);
}
