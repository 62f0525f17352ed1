import { once } from 'node:events';
import * as net from 'node:net';

export const hostOf = ({ url }: { url: string }) => new URL(url).host;
export const portOf = ({ url }: { url: string }) => Number(new URL(url).port);

/** The URL of this server, with other hosts in place of its own. */
export function withHosts(server: { url: string }, hosts: string[], query = '') {
  return server.url.replace(hostOf(server), hosts.join(',')) + query;
}

/** A host that takes connections and never says a word. */
export function useSilentHost() {
  const sockets = new Set<net.Socket>();
  const silent = { host: '', attempts: 0, openConnections: () => sockets.size };
  const listener = net.createServer((socket) => {
    silent.attempts++;
    sockets.add(socket.resume());
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  });
  beforeAll(async () => {
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    silent.host = `127.0.0.1:${(listener.address() as net.AddressInfo).port}`;
  });
  beforeEach(() => void (silent.attempts = 0));
  afterAll(async () => {
    sockets.forEach((socket) => socket.destroy());
    await once(listener.close(), 'close');
  });
  return silent;
}
