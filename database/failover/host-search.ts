import type { Host, Offer } from './host';
import { NO_ANSWER } from './refusal';

export interface SearchRules {
  /** How long a host may keep silent before the next one is tried beside it. */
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
    trial.attempt = new AbortController();
    trial.since = performance.now();
    const offer = await host.offer(trial.attempt.signal);
    trial.attempt = undefined;
    trial.since = performance.now();
    trial.isPassed = true;
    if (this.#isOver) return offer?.connection.close();
    if ((offer && !offer.objection) || this.#rules.endsAt(host, offer)) return this.#end(offer);
    if (offer && this.#stopgap) void offer.connection.close();
    this.#stopgap ??= offer;
    this.#advance();
  }

  #end(offer: Offer | undefined): void {
    this.#isOver = true;
    clearInterval(this.#timer);
    for (const { attempt } of this.#trials) attempt?.abort();
    if (this.#stopgap !== offer) void this.#stopgap?.connection.close();
    this.#resolve(offer);
  }
}
