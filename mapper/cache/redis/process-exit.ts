// A cache is no reason for a process to stay alive, and a process that ends says so, lest the others wait for it.
import type { Socket } from 'node:net';
import type { RedisClient } from './redis-client';

interface Handles {
  readonly stream?: Socket;
  readonly reconnectTimeout?: NodeJS.Timeout | null;
}

/** Where ioredis keeps its subscriptions to the Sentinels, which it offers no way to reach. */
interface Subscriber {
  readonly connector?: { readonly failoverDetector?: { readonly sentinels?: readonly { client: Handles }[] } };
}

function connectionsOf(client: RedisClient): readonly unknown[] {
  if ('nodes' in client) return client.nodes();
  const sentinels = (client as unknown as Subscriber).connector?.failoverDetector?.sentinels ?? [];
  return [client, ...sentinels.map((sentinel) => sentinel.client)];
}

/** It covers the sockets that the client has by now. A command under way still holds the process, by its timeout. */
export function unref(client: RedisClient): void {
  for (const { stream, reconnectTimeout } of connectionsOf(client) as Handles[]) {
    // A closed socket would keep a listener for each call.
    if (stream && !stream.destroyed) stream.unref();
    reconnectTimeout?.unref();
  }
}

const farewells = new Set<() => unknown>();
const sayFarewells = (): void => farewells.forEach((farewell) => farewell());

/** Only what `farewell` does before its first `await` will happen. The result calls it off. */
export function atExit(farewell: () => unknown): () => void {
  if (farewells.size === 0) process.on('exit', sayFarewells);
  farewells.add(farewell);
  return () => {
    farewells.delete(farewell);
    if (farewells.size === 0) process.off('exit', sayFarewells);
  };
}
