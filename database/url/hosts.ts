// The part of a database URL that says where the servers are.
import { invalid, unescaped } from './url-text';

export interface HostAddress {
  readonly host: string;
  readonly port: number;
}

const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([^:/?@,\s]*))(?::(\d{1,5}))?$/i;
/** Connector/J's `address=(host=a)(port=1)` and `(host=a,port=1)`. */
const KEYED = /^(?:address=)?\((.*)\)$/is;
/** Only the folder of a socket may have one in its name. */
const STRAY_PARENTHESIS = /^(?!%2F).*[()]/is;
const COMMA_OUTSIDE_PARENTHESES = /,(?![^()]*\))/;
/** Connector/J lets a list stand in brackets. An IPv6 address has neither a comma nor a parenthesis. */
const BRACKETED_LIST = /^\[((?![\da-f:.]+\]).*[,(].*)\]$/is;

function plainHost(text: string, defaultPort: number): HostAddress | undefined {
  const match = HOST_AND_PORT.exec(text);
  if (!match) return undefined;
  const [, ipv6, name = '', port = defaultPort] = match;
  return Number(port) > 65_535 ? undefined : { host: ipv6 ?? (unescaped(name) || 'localhost'), port: Number(port) };
}

function checkKey(key: string, value: string): void {
  if (['host', 'port', 'address'].includes(key)) return;
  if (key === 'protocol' && /^tcp$/i.test(value)) return;
  if (key !== 'type') {
    throw invalid('gives a host more than its host, port and type. Put the rest after the ?, for all hosts alike');
  }
  if (!/^(?:primary|master|source)$/i.test(value)) {
    throw invalid('gives a host a type other than primary. Name replicas in the replicas option');
  }
}

function keyedHost(text: string, defaultPort: number): HostAddress | undefined {
  const keys = new Map<string, string>();
  for (const pair of text.split(/\)\s*\(|,/)) {
    const [, key, value = ''] = /^\s*([\w.]+)\s*=\s*([^()]*?)\s*$/.exec(pair) ?? [];
    if (key === undefined) return undefined;
    checkKey(key.toLowerCase(), value);
    keys.set(key.toLowerCase(), value);
  }
  const address = keys.get('address');
  return address ? plainHost(address, defaultPort) : hostAt(keys.get('host') ?? '', keys.get('port'), defaultPort);
}

/** Where the port is given apart, an IPv6 address needs no brackets. */
export function hostAt(name: string, port: string | undefined, defaultPort: number): HostAddress | undefined {
  const host = /^[\da-f.]*:[\da-f:.]*:[\da-f.]*$/i.test(name) ? `[${name}]` : name.replaceAll('/', '%2F');
  return plainHost(port ? `${host}:${port}` : host, defaultPort);
}

/** Reads one host or a list of them. It gives nothing for a text that is neither. */
export function parseHosts(text: string, defaultPort: number): HostAddress[] | undefined {
  const items = (BRACKETED_LIST.exec(text)?.[1] ?? text).split(COMMA_OUTSIDE_PARENTHESES);
  const trimmed = items.length > 1 ? items.map((item) => item.trim()) : items;
  if (items.length > 1 && trimmed.includes('')) return undefined;
  const hosts = trimmed.map((item) => {
    const keyed = KEYED.exec(item)?.[1];
    if (keyed !== undefined) return keyedHost(keyed, defaultPort);
    return STRAY_PARENTHESIS.test(item) ? undefined : plainHost(item, defaultPort);
  });
  return hosts.every((host) => host !== undefined) ? hosts : undefined;
}

export function hostText({ host, port }: HostAddress): string {
  return host.includes(':') && !host.startsWith('/') ? `[${host}]:${port}` : `${host}:${port}`;
}
