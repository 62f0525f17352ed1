// A Date counts milliseconds, and a column may count microseconds. A Date that was read carries the difference out of
// sight, so that it finds its own row again and is not taken for its neighbour.

/** Makes a subclass put its private fields on the given object. A WeakMap would slow down the reading of rows. */
class Given {
  constructor(object: object) {
    return object;
  }
}

class Precise extends Given {
  readonly #time: number;
  readonly #microseconds: number;

  constructor(date: Date, microseconds: number) {
    super(date);
    this.#time = date.getTime();
    this.#microseconds = microseconds;
  }

  static microsecondsOf(date: Date): number {
    return #time in date && date.#time === date.getTime() ? date.#microseconds : 0;
  }
}

/** Gives a new Date the microseconds, 0 to 999, that follow its last millisecond. */
export function withMicroseconds(date: Date, microseconds: number): Date {
  if (microseconds !== 0) new Precise(date, microseconds);
  return date;
}

/** Zero for a Date that the program has made or changed. */
export function microsecondsOf(date: Date): number {
  return Precise.microsecondsOf(date);
}

export function copyOfDate(date: Date): Date {
  return withMicroseconds(new Date(date.getTime()), microsecondsOf(date));
}

/** Equal for Dates that stand for the same instant. */
export function dateKey(date: Date): number | string {
  const microseconds = microsecondsOf(date);
  return microseconds === 0 ? date.getTime() : `${date.getTime()}+${microseconds}`;
}
