// One application process of the failover soak. It makes transfers until it is told to stop, and reports each to its
// parent. Usage: node teller.mjs url firstId step
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Bank } from './bank.mjs';

const CALLERS = 20;

const [url, firstId, step] = process.argv.slice(2);
const bank = new Bank(url, 1_000_000);
let nextId = Number(firstId);
let isOpen = true;

async function caller() {
  while (isOpen) {
    const id = nextId;
    nextId += Number(step);
    const startedAt = Date.now();
    const hasWorked = await bank.transfer(id);
    process.send({ id, outcome: bank.outcomeOf(id), startedAt, endedAt: Date.now() });
    if (!hasWorked) await sleep(50);
  }
}

process.on('disconnect', () => process.exit(isOpen ? 1 : 0));
const callers = Promise.all(Array.from({ length: CALLERS }, caller));
await once(process, 'message');
isOpen = false;
await callers;
await bank.holdEveryConnection();
await bank.close();
process.send({ reruns: bank.reruns });
