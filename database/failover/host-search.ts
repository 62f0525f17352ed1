import type { Host, Offer } from './host';
import { NO_ANSWER } from './refusal';

export interface SearchRules {
  /** How long a host may keep silent before the next one is tried beside it. If that fits, it gets half as long again. */
  readonly patienceMs: number;
  /** Whether anybody still needs a connection. */
  readonly isWanted: () => boolean;
  /** Whether to go on asking hosts that have all refused. */
  readonly waits: () => boolean;
  /** Whether this host's answer ends the search, although it is a refusal or a stopgap. */
  readonly endsAt: (host: Host, offer: Offer | undefined) => boolean;
  readonly signal: AbortSignal;
}

const TICK_MS = 50;
const RETRY_PAUSE_MS = 250;
/** Servers count refused logins, and may lock the account. */
const LOGIN_PAUSE_MS = 5000;

/** One host's part in a search. */
interface Trial {
  readonly host: Host;
  /** When its latest attempt began or, once that is over, when it ended. Unset before the first. */
  since?: number;
  /** Set while an attempt is under way. */
  attempt?: AbortController | undefined;
  /** Whether it has had its turn: it has answered, or has been silent for too long. */
  isPassed?: boolean;
}

/** A host that fits, while an earlier one may yet answer. */
interface Reserve {
  readonly rank: number;
  readonly offer: Offer;
  readonly until: number;
}

/**
 * Finds the first of these hosts that fits. One that is slow is not given up, but the next is tried beside it, and
 * those that refuse are asked again. So no host holds up another, and a promotion is seen as soon as it happens.
 */
export class HostSearch {
  /** Nothing if no host fits. */
  readonly result: Promise<Offer | undefined>;
  readonly #trials: Trial[];
  readonly #rules: SearchRules;
  readonly #timer: NodeJS.Timeout;
  #resolve!: (offer: Offer | undefined) => void;
  #stopgap: Offer | undefined;
  #reserve: Reserve | undefined;
  #isOver = false;

  constructor(hosts: readonly Host[], rules: SearchRules) {
    this.#trials = hosts.map((host) => ({ host }));
    this.#rules = rules;
    this.result = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    // After a busy spell, timers fire before sockets are read, and the answer may be there already.
    this.#timer = setInterval(() => setImmediate(() => this.#advance()), TICK_MS);
    this.#advance();
  }

  #advance(): void {
    if (this.#isOver) return;
    if (this.#rules.signal.aborted) return this.#end(undefined);
    const trials = this.#trials;
    const now = performance.now();
    for (const trial of trials) {
      // A host that answers on other connections is slow, and not silent.
      if (!trial.attempt || now - Math.max(trial.since!, trial.host.heardAt) < this.#rules.patienceMs) continue;
      trial.isPassed = true;
      trial.host.noteRefusal(NO_ANSWER);
    }
    if (this.#reserve) {
      const { rank, offer, until } = this.#reserve;
      const mayBeBeaten = now < until && trials.slice(0, rank).some(({ attempt }) => attempt);
      return mayBeBeaten ? undefined : this.#end(offer);
    }
    const next = trials.find(({ isPassed }) => !isPassed);
    if (next) return void (next.attempt || this.#try(next));
    if (this.#stopgap) return this.#end(this.#stopgap);

    const idle = trials.filter(({ attempt }) => !attempt);
    const isHopeless = trials.every(({ host }) => host.refusal?.kind === 'lasting');
    const goesOn = !isHopeless && this.#rules.isWanted() && this.#rules.waits();
    // An attempt may outlast the caller who waited for it, and serve the next.
    if (!goesOn) return idle.length === trials.length ? this.#end(undefined) : undefined;
    for (const trial of idle) {
      const pauseMs = trial.host.refusal?.kind === 'lasting' ? LOGIN_PAUSE_MS : RETRY_PAUSE_MS;
      if (now - trial.since! >= pauseMs) void this.#try(trial);
    }
  }

  async #try(trial: Trial): Promise<void> {
    const { host } = trial;
    // One that has answered before did not stand still with the others.
    const graceMs = trial.since === undefined ? this.#rules.patienceMs / 2 : 0;
    trial.attempt = new AbortController();
    trial.since = performance.now();
    const offer = await host.offer(trial.attempt.signal);
    trial.attempt = undefined;
    trial.since = performance.now();
    trial.isPassed = true;
    if (this.#isOver) return offer?.connection.close();
    const fits = offer !== undefined && !offer.objection;
    if (!fits && this.#rules.endsAt(host, offer)) return this.#end(offer);
    if (fits) this.#hold(this.#trials.indexOf(trial), offer, graceMs);
    else if (this.#stopgap) void offer?.connection.close();
    else this.#stopgap = offer;
    this.#advance();
  }

  /** All hosts may have stood still together, as Galera's do while it drops a node. Which wakes first is chance. */
  #hold(rank: number, offer: Offer, graceMs: number): void {
    const other = this.#reserve;
    if (other && other.rank < rank) return void offer.connection.close();
    void other?.offer.connection.close();
    this.#reserve = { rank, offer, until: other?.until ?? performance.now() + graceMs };
  }

  #end(offer: Offer | undefined): void {
    this.#isOver = true;
    clearInterval(this.#timer);
    for (const { attempt } of this.#trials) attempt?.abort();
    for (const spare of [this.#stopgap, this.#reserve?.offer]) if (spare !== offer) void spare?.connection.close();
    this.#resolve(offer);
  }
}
