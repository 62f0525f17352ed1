import type { Queue } from '../queue';

/** Has the connection to itself until it calls `pass`. Called with `stalled`, it has not got it, and must give up. */
type Turn = (stalled: boolean) => void;

/** The turns of one scope. */
export type Lane = Queue<Turn>;

/**
 * Decides who uses a transaction's connection next. Each open scope has a lane, and only the innermost lane moves:
 * a rollback to a savepoint would also undo whatever others had done since.
 */
export class Turns {
  readonly #lanes: Lane[] = [];
  readonly #stallMs: number;
  #urgent: Turn | undefined;
  #taken = false;
  #advancing = false;
  #stallTimer: NodeJS.Timeout | undefined;

  /** The outer lanes give up once an inner scope has kept them waiting for `stallMs` without running anything. */
  constructor(stallMs: number) {
    this.#stallMs = stallMs;
  }

  open(lane: Lane): void {
    this.#lanes.push(lane);
  }

  closeInnermost(): void {
    this.#lanes.pop();
  }

  take(lane: Lane, turn: Turn): void {
    lane.push(turn);
    this.#advance();
  }

  /** Goes before all who wait, in any lane. */
  takeNext(turn: Turn): void {
    this.#urgent = turn;
    this.#advance();
  }

  pass(): void {
    this.#taken = false;
    this.#advance();
  }

  // A loop and not recursion, since thousands of turns in a row may pass at once.
  #advance(): void {
    if (this.#advancing) return;
    this.#advancing = true;
    while (!this.#taken) {
      const turn = this.#urgent ?? this.#lanes.at(-1)?.shift();
      if (!turn) break;
      this.#urgent = undefined;
      this.#taken = true;
      clearTimeout(this.#stallTimer);
      this.#stallTimer = undefined;
      turn(false);
    }
    this.#advancing = false;
    if (!this.#taken && this.#lanes.length > 1 && this.#lanes.some((lane) => lane.size > 0)) {
      this.#stallTimer ??= setTimeout(() => this.#giveUp(), this.#stallMs);
    }
  }

  #giveUp(): void {
    this.#stallTimer = undefined;
    for (const lane of this.#lanes) while (lane.size > 0) lane.shift()?.(true);
  }
}
