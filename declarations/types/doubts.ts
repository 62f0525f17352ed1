// What the reader was unsure of. A part that it cannot follow may leave no trace in what is made from it, as in
// `Record<X, string>` or `extends X`, so doubts travel beside the types: whatever uses a reading takes on its doubts.

export interface Doubted<T> {
  readonly value: T;
  /** The texts of the types that were not followed. */
  readonly doubts: ReadonlySet<string>;
}

let current: Set<string> | undefined;

export function doubt(text: string): void {
  current?.add(text);
}

/** Does some reading, and keeps its doubts apart from those of the caller. */
export function withDoubts<T>(read: () => T): Doubted<T> {
  const outer = current;
  const doubts = new Set<string>();
  current = doubts;
  try {
    return { value: read(), doubts };
  } finally {
    current = outer;
  }
}

/** The value, whose doubts become the caller's. */
export function relyOn<T>({ value, doubts }: Doubted<T>): T {
  if (doubts.size > 0) doubts.forEach(doubt);
  return value;
}
