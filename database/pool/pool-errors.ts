import { ConfigurationError, messageOf } from '../../support';
import type { Driver } from '../driver';
import { CannotGetConnectionError, DataAccessError, DataAccessResourceFailureError } from '../errors';
import type { Lender, PooledConnection } from './pooled-connection';
import type { Waiter } from './waiters';

const MAX_HOLDERS_SHOWN = 5;

/** Who holds connections, those who have held one longest first. */
export function describeHolders(connections: Iterable<PooledConnection>): string {
  const holders = new Map<string, { count: number; heldMs: number }>();
  for (const { holder, since } of [...connections].sort((a, b) => a.since - b.since)) {
    if (holder === undefined) continue;
    const { count, heldMs } = holders.get(holder) ?? { count: 0, heldMs: Math.round(performance.now() - since) };
    holders.set(holder, { count: count + 1, heldMs });
  }
  const lines = Array.from(holders, ([holder, { count, heldMs }]) =>
    count === 1 ? `${holder} (for ${heldMs} ms)` : `${holder} (${count} connections, for up to ${heldMs} ms)`,
  );
  const more = lines.length - MAX_HOLDERS_SHOWN;
  return lines.slice(0, MAX_HOLDERS_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function timedOutError({ driver, settings }: Lender, waiter: Waiter, holders: string): CannotGetConnectionError {
  const problem = `${waiter.holder} got no connection to ${driver.address} within ${settings.acquireTimeoutMs} ms.`;
  if (settings.password.isAwaited) {
    return new CannotGetConnectionError(`${problem} The password function has not answered.`);
  }
  const ofHosts = driver.hosts?.problem;
  if (ofHosts && !holders) return new CannotGetConnectionError(`${problem} ${ofHosts}`);
  if (!holders) {
    const orInitSql = settings.initSql.length > 0 ? ', or pool.initSql takes too long' : '';
    return new CannotGetConnectionError(`${problem} The server does not answer${orInitSql}.`);
  }
  let advice = `Shorten that work, or raise ${driver.singleWriter ? '' : 'pool.max or '}pool.acquireTimeoutMs.`;
  if (waiter.caller !== undefined) {
    advice =
      `REQUIRES_NEW and NOT_SUPPORTED need a second connection while ${waiter.caller} keeps its own, ` +
      'so pool.max must be larger than the number of such calls that run at once.';
  }
  return new CannotGetConnectionError(`${problem} The connections are held by ${holders}. ${ofHosts ?? advice}`);
}

export function ownLockError(holder: string, caller: string): CannotGetConnectionError {
  return new CannotGetConnectionError(
    `${holder} needs SQLite's lock, which its own caller ${caller} holds until it ends. SQLite has one writer at a ` +
      'time: join that transaction in place of REQUIRES_NEW or NOT_SUPPORTED, or do the work in afterCommit.',
  );
}

export function closedError(driver: Driver, holder: string): CannotGetConnectionError {
  return new CannotGetConnectionError(`${holder} cannot run, because the data source for ${driver.address} is closed.`);
}

function adviceFor(driver: Driver, cause: unknown): string {
  if (driver.singleWriter) return 'Check the path in the url.';
  // A statement is sent only after the login.
  if (cause instanceof DataAccessResourceFailureError) return 'Check the server, and the network to it.';
  return cause instanceof DataAccessError
    ? 'Check the parameters of the url.'
    : 'Check the url, username and password.';
}

export function connectError(driver: Driver, cause: unknown): CannotGetConnectionError {
  if (cause instanceof CannotGetConnectionError) return cause;
  if (cause instanceof ConfigurationError) {
    return new CannotGetConnectionError(`Cannot connect to ${driver.address}: ${cause.message}`, {
      cause: cause.cause ?? cause,
    });
  }
  // Where a host has several addresses, Node's error has a code but no message.
  const reason = messageOf(cause) || String((cause as { code?: unknown }).code);
  const advice = adviceFor(driver, cause);
  const message = `Cannot connect to ${driver.address}: ${reason.replace(/\.$/, '')}. ${advice}`;
  return new CannotGetConnectionError(message, { cause });
}
