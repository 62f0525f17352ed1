import { once } from 'node:events';
import * as net from 'node:net';

interface Link {
  readonly client: net.Socket;
  readonly server: net.Socket;
  silent: boolean;
}

/** Stands between clients and a server on a loopback port, and fails as a network does. */
export function useFaultyNetwork(serverUrl: string) {
  const target = new URL(serverUrl);
  const links = new Set<Link>();
  let refusing = false;
  let isDown = false;
  let hush: { text: string; delivered: boolean } | undefined;
  let fault: { text: string; delivered: boolean } | undefined;

  const drop = (link: Link) => {
    links.delete(link);
    link.client.destroy();
    link.server.end();
  };
  const listener = net.createServer({ noDelay: true }, (client) => {
    if (refusing) return void client.destroy();
    const port = Number(target.port) || (target.protocol.startsWith('postgres') ? 5432 : 3306);
    const link = { client, server: net.connect({ port, host: target.hostname, noDelay: true }), silent: isDown };
    let dropsAnswer = false;
    let awaitsAnswer = false;
    links.add(link);
    client.on('data', (data) => {
      if (!awaitsAnswer) network.roundTrips++;
      awaitsAnswer = true;
      if (hush && data.includes(hush.text)) {
        if (hush.delivered) link.server.write(data);
        hush = undefined;
        link.silent = true;
      }
      if (fault && data.includes(fault.text)) {
        dropsAnswer = fault.delivered;
        fault = undefined;
        if (!dropsAnswer) return drop(link);
      }
      if (!link.silent) link.server.write(data);
    });
    link.server.on('data', () => (awaitsAnswer = false));
    link.server.on('data', (data) => (dropsAnswer ? drop(link) : link.silent || client.write(data)));
    for (const socket of [client, link.server]) socket.on('error', () => {}).on('close', () => drop(link));
  });

  const network = {
    url: '',
    roundTrips: 0,
    /** Breaks the next connection that sends this text, before the server gets it. */
    cutBefore: (text: string) => void (fault = { text, delivered: false }),
    /** The same, but in place of the server's answer. */
    cutAfter: (text: string) => void (fault = { text, delivered: true }),
    /** The open connections work, and no new one can be made until the test ends. */
    refuse: () => void (refusing = true),
    /** The open connections pass nothing more, and nobody is told. New ones work. */
    silence: () => links.forEach((link) => (link.silent = true)),
    /** Silences the next connection that sends this text, before the server gets it. */
    silenceBefore: (text: string) => void (hush = { text, delivered: false }),
    /** The same, but in place of the server's answer. */
    silenceAfter: (text: string) => void (hush = { text, delivered: true }),
    hasSilentConnection: () => [...links].some(({ silent }) => silent),
    /** Silences the open connections, and the new ones until the test ends. */
    goDown() {
      isDown = true;
      network.silence();
    },
    /** How many connections their clients have not closed. */
    openConnections: () => links.size,
  };
  beforeAll(async () => {
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    const host = `127.0.0.1:${(listener.address() as net.AddressInfo).port}`;
    network.url = Object.assign(new URL(serverUrl), { host }).href;
  });
  afterEach(() => {
    refusing = false;
    isDown = false;
    hush = undefined;
  });
  afterAll(async () => {
    links.forEach(drop);
    await once(listener.close(), 'close');
  });
  return network;
}
