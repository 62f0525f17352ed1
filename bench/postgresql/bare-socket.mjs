// The most that any client can reach while each caller has a connection to itself: it sends bytes that were made
// beforehand, and reads only the end of the answer. A bound, not a model.
import { Socket } from 'node:net';
import pg from 'pg';
import { serialize } from 'pg-protocol';
import { range, USERS } from '../schema.mjs';
import { BY_ID } from './by-hand.mjs';

const REQUESTS = range(USERS + 1, (id) =>
  Buffer.concat([serialize.bind({ statement: 'byId', values: [String(id)] }), serialize.execute(), serialize.sync()]),
);
/** The tag of one row, and ReadyForQuery. */
const END = Buffer.from('SELECT 1\0Z\0\0\0\x05I', 'latin1');
const buffer = Buffer.allocUnsafeSlow(65_536);

/** pg logs in and prepares, and then hears no more. */
async function open(url) {
  const session = { onAnswer: undefined };
  const callback = (length) => {
    if (!session.onAnswer) session.socket.emit('data', Buffer.from(buffer.subarray(0, length)));
    else if (END.compare(buffer, length - END.length, length) === 0) session.onAnswer();
    else throw new Error(`The answer is not one row: ${buffer.toString('latin1', 0, length)}`);
  };
  session.socket = new Socket({ onread: { buffer, callback } });
  session.client = new pg.Client({ connectionString: url, stream: () => session.socket });
  await session.client.connect();
  await session.client.query({ name: 'byId', text: BY_ID, values: [1] });
  return session;
}

export default async ({ url, poolSize }) => {
  const all = await Promise.all(range(poolSize, () => open(url)));
  const idle = [...all];
  const waiting = [];
  const send = (session, { id, resolve }) => {
    session.onAnswer = () => {
      resolve();
      if (waiting.length > 0) send(session, waiting.shift());
      else idle.push(session);
    };
    session.socket.write(REQUESTS[id]);
  };
  return {
    givesNoResults: true,
    byId: (id) =>
      new Promise((resolve) => (idle.length > 0 ? send(idle.pop(), { id, resolve }) : waiting.push({ id, resolve }))),
    close: () => Promise.all(all.map(({ client }) => client.end())),
  };
};
