// Redis cannot tell a process that has crashed from one that is cut off and still writes. On the same machine, the kernel can.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { digest, messageOf } from '../../../support';
import { log } from '../../log';

let place: string | undefined;

/** The members of this process that have been closed, but could not say so. */
const unannounced = new Set<string>();

const randomText = (): string => (require('node:crypto') as typeof import('node:crypto')).randomUUID().slice(-12);

/** Equal for processes that see each other's ids. Where the system does not tell, it is equal to no other. */
function findPlace(): string {
  const host = hostname();
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
    return `${host}/${digest(boot + readlinkSync('/proc/self/ns/pid')).slice(0, 12)}`;
  } catch (error) {
    log.log('debug', `The Redis cache cannot tell which processes run on this machine: ${messageOf(error)}`);
    return `${host}/${randomText()}`;
  }
}

export function newMemberId(): string {
  place ??= findPlace();
  return `${place}/${process.pid}/${randomText()}`;
}

export function noteEnded(id: string): void {
  unannounced.add(id);
}

/** False also where it cannot be known. */
export function hasEnded(id: string): boolean {
  if (unannounced.has(id)) return true;
  if (!id.startsWith(`${place}/`)) return false;
  try {
    // The signal 0 only asks whether the process is there.
    process.kill(Number(id.split('/').at(-2)), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
