import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '../log';
import type { Host } from './host';
import { HostSearch, type SearchRules } from './host-search';

const LOOK_EVERY_MS = 250;
/** A busy pool asks each of its connections every second, so a host that is well is heard from sooner than this. */
const QUIET_MS = 1500;
const PATIENCE_MS = 2000;

/**
 * A machine that dies closes no sockets, and its statements would fill the pool for good. From a slow statement that
 * can be told only by a new connection, which is tried while callers wait, or while a host that was left owes answers.
 */
export class HostWatch {
  readonly #hosts: readonly Host[];
  readonly #rules: Pick<SearchRules, 'isWanted' | 'signal'>;
  #isRunning = false;

  constructor(hosts: readonly Host[], rules: Pick<SearchRules, 'isWanted' | 'signal'>) {
    this.#hosts = hosts;
    this.#rules = rules;
  }

  start(): void {
    if (!this.#isRunning) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    let suspects: Host[];
    do {
      await sleep(LOOK_EVERY_MS, undefined, { ref: false });
      suspects = this.#hosts.filter((host) => host.hasConnections && (this.#rules.isWanted() || !host.isInUse));
      const quiet = suspects.filter((host) => performance.now() - host.heardAt > QUIET_MS);
      await Promise.all(quiet.map((host) => this.#probe(host)));
    } while (suspects.length > 0);
    this.#isRunning = false;
  }

  /** Until another host can serve, nothing is gained by giving this one up. */
  async #probe(suspect: Host): Promise<void> {
    const others = this.#hosts.filter((host) => host !== suspect).sort((a, b) => a.failedAt - b.failedAt);
    const isSilent = (): boolean => suspect.refusal?.kind === 'silent';
    const offer = await new HostSearch([suspect, ...others], {
      ...this.#rules,
      patienceMs: PATIENCE_MS,
      waits: () => true,
      endsAt: (host) => host === suspect && !isSilent(),
    }).result;
    if (offer && offer.host !== suspect && isSilent()) {
      log.log('warn', `${suspect.driver.address} does not answer, so its connections are closed, also those in use.`);
      suspect.cutOff();
    }
    await offer?.connection.close();
  }
}
