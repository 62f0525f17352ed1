import type { DeclaredType } from '../../declarations/declared-type';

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

/** Lets `${}` insert any text, not only a name, a number or a sort list. Never build that text from a user's input. */
export function rawSql(text: string): RawSql {
  return new RawSql(text);
}

/** @internal */
export function isRawSql(type: DeclaredType): boolean {
  return type.kind === 'unknown' && /\bRawSql$/.test(type.unresolved ?? '');
}
