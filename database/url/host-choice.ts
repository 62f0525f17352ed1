// What a URL says of which host to connect to.
import { ConfigurationError } from '../../support';
import { log } from '../log';
import { parseBoolean, type UrlParameters } from './parameters';
import type { ServerUrl } from './parse-url';

/** A `primary` is a server that is not in recovery, which may still be `read-only`. */
export type ServerKind = 'any' | 'read-write' | 'read-only' | 'primary' | 'standby';

export interface Target {
  readonly kind: ServerKind;
  /** Whether another kind will do when there is none of this. */
  readonly isPreference?: boolean;
}

export interface HostChoice extends Target {
  /** Whether connections are spread over the hosts that fit. Otherwise all go to one. */
  readonly isBalanced: boolean;
  /** Whether a caller waits for a host to fit. */
  readonly waits: boolean;
}

/** pgJDBC tells a primary by whether it takes writes. */
const SERVER_TYPES: Record<string, Target> = {
  any: { kind: 'any' },
  primary: { kind: 'read-write' },
  master: { kind: 'read-write' },
  secondary: { kind: 'read-only' },
  slave: { kind: 'read-only' },
  preferPrimary: { kind: 'read-write', isPreference: true },
  preferSecondary: { kind: 'read-only', isPreference: true },
  preferSlave: { kind: 'read-only', isPreference: true },
};

const SESSION_ATTRIBUTES: Record<string, Target> = {
  any: { kind: 'any' },
  'read-write': { kind: 'read-write' },
  'read-only': { kind: 'read-only' },
  primary: { kind: 'primary' },
  standby: { kind: 'standby' },
  'prefer-standby': { kind: 'standby', isPreference: true },
};

function targetIn(parameters: UrlParameters, name: string, targets: Record<string, Target>): Target | undefined {
  const text = parameters.text(name)?.toLowerCase();
  if (text === undefined) return undefined;
  const names = Object.keys(targets);
  const found = names.find((each) => each.toLowerCase() === text);
  return found ? targets[found] : parameters.refuse(name, `one of ${names.join(', ')}`);
}

function targetOf(parameters: UrlParameters): Target | undefined {
  const ofJdbc = targetIn(parameters, 'targetServerType', SERVER_TYPES);
  const ofLibpq = targetIn(parameters, 'target_session_attrs', SESSION_ATTRIBUTES);
  if (!ofJdbc || !ofLibpq) return ofJdbc ?? ofLibpq;
  if (ofJdbc.kind === ofLibpq.kind && ofJdbc.isPreference === ofLibpq.isPreference) return ofJdbc;
  throw new ConfigurationError('In the database URL, targetServerType and target_session_attrs disagree. Keep one.');
}

/** pgJDBC's `loadBalanceHosts=true` and libpq's `load_balance_hosts=random` are one name here. */
function asksForBalance(parameters: UrlParameters): boolean | undefined {
  const text = parameters.text('loadBalanceHosts')?.toLowerCase();
  if (text === undefined) return undefined;
  if (text === 'random' || text === 'disable') return text === 'random';
  return parseBoolean(text) ?? parameters.refuse('loadBalanceHosts', 'true or false, or else random or disable');
}

/** A URL that is shared by several environments may name just one host in some, which is then used whatever it is. */
function warnOfUnusedChoice(parameters: UrlParameters): void {
  for (const name of ['targetServerType', 'target_session_attrs']) {
    if (parameters.text(name) === undefined) continue;
    log.log('warn', `The parameter ${name} in the database URL has no effect, since the URL names only one host.`);
  }
  // Reading it makes it known. A replica may have inherited it, so it deserves no warning.
  parameters.text('loadBalanceHosts');
}

/** Nothing if there is no choice to make. */
export function hostChoiceOf({ hosts, parameters, isBalanced }: ServerUrl, isReplica: boolean): HostChoice | undefined {
  if (hosts.length === 1) return void warnOfUnusedChoice(parameters);
  return {
    ...(targetOf(parameters) ?? { kind: isReplica ? 'any' : 'read-write' }),
    isBalanced: asksForBalance(parameters) ?? isBalanced,
    // Behind a replica stands the primary, which can serve at once.
    waits: !isReplica,
  };
}
