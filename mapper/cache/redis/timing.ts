import { didYouMean, located, type Origin, problemAt } from '../../../support';
import { log } from '../../log';
import type { CacheOptions } from '../cache';

/** In milliseconds. */
export interface Timing {
  /** How long after a member's last report the others go on using the cache. */
  readonly lease: number;
  /** How long they then do without it, before they take the member for dead. */
  readonly grace: number;
  /** How long a write that got no answer may still commit, and how long members get to reconnect after an outage. */
  readonly doubt: number;
  /** How long an entry lives. */
  readonly life: number;
}

const DEFAULTS = { lease: 2000, grace: 60_000 };
const DEFAULT_LIFE_MS = 600_000;
const LEASES_IN_DOUBT = 5;
const MIN_MS = 100;
const MAX_MS = 86_400_000;
/** The scripts keep times to 14 digits. */
const MAX_LIFE_MS = 1e12;

export function timingOf({ properties, flushInterval = DEFAULT_LIFE_MS }: CacheOptions, origin: Origin): Timing {
  const known = Object.keys(DEFAULTS);
  for (const name of Object.keys(properties).filter((each) => !known.includes(each))) {
    const hint = didYouMean(name, known) || ' It has lease and grace, and flushInterval says how long entries live.';
    log.log('warn', located(origin, `A Redis cache has no property ${name}.${hint}`));
  }
  const read = (name: keyof typeof DEFAULTS): number => {
    const value = Number(properties[name] ?? DEFAULTS[name]);
    if (Number.isInteger(value) && value >= MIN_MS && value <= MAX_MS) return value;
    const range = `a number of milliseconds from ${MIN_MS} to ${MAX_MS}`;
    throw problemAt(origin, `A cache's ${name} must be ${range}, but is ${properties[name]}.`);
  };
  const lease = read('lease');
  return { lease, grace: read('grace'), doubt: LEASES_IN_DOUBT * lease, life: Math.min(flushInterval, MAX_LIFE_MS) };
}
