// MySQL 8's login, against a mock that follows its manual. The mock's cache of passwords is always cold.
import { execFileSync } from 'node:child_process';
import { constants, createPublicKey, privateDecrypt, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import * as net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import { useClients, useLog } from '../support/client';

const PASSWORD = 'a pässword of more than twenty bytes';
/** Protocol 4.1, a database, TLS, secure connection, and authentication plugins. */
const CAPABILITIES = 0x1 | 0x8 | 0x200 | 0x800 | 0x8000 | 0x8_0000;
const SSL_REQUEST_BYTES = 32;
const [COM_QUIT, COM_STMT_PREPARE] = [0x01, 0x16];
const OK = Buffer.from([0, 0, 0, 2, 0, 0, 0]);
const FULL_AUTHENTICATION = Buffer.from([1, 4]);
const SWITCH_TO_CLEARTEXT = Buffer.from('\xfemysql_clear_password\0', 'latin1');
const KEY_REQUEST = Buffer.from([2]);

const bytes = (...parts: (string | number[] | Buffer)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const errorOf = (errno: number, message: string) => bytes([0xff, errno & 0xff, errno >> 8], `#HY000${message}`);

const EOF = bytes([0xfe, 0, 0, 2, 0]);
const TEXT_COLUMN = bytes('\x03def', [0, 0, 0], '\x01c', [0, 12, 45, 0, 28, 0, 0, 0, 253, 0, 0, 0, 0, 0]);
/** The one result that mysql2 insists on. */
const CHARACTER_SET = [bytes([1]), TEXT_COLUMN, EOF, bytes('\x07utf8mb4'), EOF];

function greetingOf(nonce: Buffer) {
  const flags = Buffer.alloc(4);
  flags.writeUInt32LE(CAPABILITIES);
  const middle = bytes(flags.subarray(0, 2), [255, 2, 0], flags.subarray(2), [21], Buffer.alloc(10));
  const start = bytes([10], '8.4.0\0', [1, 0, 0, 0], nonce.subarray(0, 8), [0]);
  return bytes(start, middle, nonce.subarray(8), '\0caching_sha2_password\0');
}

async function serve(socket: net.Socket, key: string, cert: string, logins: string[]) {
  let stream = socket;
  let sequence = 0;
  const take = async (size: number): Promise<Buffer> =>
    stream.read(size) ?? once(stream, 'readable').then(() => take(size));
  const read = async () => {
    const header = await take(4);
    sequence = header[3] + 1;
    return take(header.readUIntLE(0, 3));
  };
  const write = (body: Buffer) => stream.write(bytes([body.length & 0xff, body.length >> 8, 0, sequence++], body));

  const nonce = Buffer.from(randomBytes(10).toString('hex'));
  let way = socket.remoteAddress ? 'a known key' : 'a socket';
  write(greetingOf(nonce));
  let login = await read();
  if (login.length === SSL_REQUEST_BYTES) {
    stream = new TLSSocket(socket, { isServer: true, key, cert }).on('error', () => {});
    way = 'TLS';
    login = await read();
  }
  const usesToken = login.includes('iam_user');
  write(usesToken ? SWITCH_TO_CLEARTEXT : FULL_AUTHENTICATION);
  let answer = await read();
  if (usesToken) way = way === 'TLS' ? 'a token over TLS' : 'a token in the open';
  if (way === 'a known key') {
    if (answer.equals(KEY_REQUEST)) {
      way = 'a key that it asked for';
      write(bytes([1], createPublicKey(key).export({ type: 'spki', format: 'pem' })));
      answer = await read();
    }
    const mixed = privateDecrypt({ key, padding: constants.RSA_PKCS1_OAEP_PADDING }, answer);
    answer = Buffer.from(mixed.map((byte, index) => byte ^ nonce[index % nonce.length]));
  }
  if (String(answer) !== `${PASSWORD}\0`) return write(errorOf(1045, 'Access denied'));
  logins.push(way);
  write(OK);
  for (let command = await read(); command[0] !== COM_QUIT; command = await read()) {
    if (command.includes('@@character_set_client')) CHARACTER_SET.forEach(write);
    else write(command[0] === COM_STMT_PREPARE ? errorOf(1295, 'Not supported') : OK);
  }
}

describe('caching_sha2_password with a cold cache', () => {
  const open = useClients({ username: 'app', password: PASSWORD });
  useLog();
  const folder = mkdtempSync(join(tmpdir(), 'beanbatis-login-'));
  const file = (name: string) => join(folder, name);
  const logins: string[] = [];
  const sockets: net.Socket[] = [];
  let listeners: net.Server[];
  let url: string;

  beforeAll(async () => {
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test'.split(' ');
    execFileSync('openssl', [...request, '-keyout', file('key'), '-out', file('cert')], { stdio: 'pipe' });
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(file(name), 'utf8'));
    writeFileSync(file('public'), createPublicKey(key).export({ type: 'spki', format: 'pem' }));
    const accept = (socket: net.Socket) => {
      sockets.push(socket.on('error', () => {}));
      serve(socket, key, cert, logins).catch(() => socket.destroy());
    };
    listeners = [net.createServer(accept).listen(0, '127.0.0.1'), net.createServer(accept).listen(file('socket'))];
    await Promise.all(listeners.map((listener) => once(listener, 'listening')));
    url = `mysql://127.0.0.1:${(listeners[0].address() as net.AddressInfo).port}/shop`;
  });
  beforeEach(() => void logins.splice(0));
  afterAll(() => {
    for (const socket of sockets) socket.destroy();
    for (const listener of listeners) listener.close();
    rmSync(folder, { recursive: true });
  });

  test.each([
    ['TLS', 'sslMode=REQUIRED'],
    ['TLS', 'sslMode=PREFERRED'],
    ['a socket', `socketPath=${file('socket')}`],
    ['a key that it asked for', 'allowPublicKeyRetrieval=true'],
    ['a known key', `serverRSAPublicKeyFile=${file('public')}`],
  ])('the driver logs in with %s', async (way, query) => {
    await open({ url: `${url}?${query}` }).dataSource.checkConnection();
    expect(new Set(logins)).toEqual(new Set([way]));
    const wrong = open({ url: `${url}?${query}`, password: 'wrong' });
    await expect(wrong.dataSource.checkConnection()).rejects.toThrow(/Access denied/);
  });

  test('a token is sent as it is, but only over TLS', async () => {
    const token = { username: 'iam_user', password: async () => PASSWORD };
    await expect(open({ url, ...token }).dataSource.checkConnection()).rejects.toThrow(/IAM token.*sslMode=/);
    await open({ url: `${url}?sslMode=REQUIRED`, ...token }).dataSource.checkConnection();
    expect(new Set(logins)).toEqual(new Set(['a token over TLS']));
  });

  test('otherwise the password is not sent, and the error names the remedies', async () => {
    const connecting = open({ url }).dataSource.checkConnection();
    await expect(connecting).rejects.toThrow(/sslMode=REQUIRED.*socketPath.*allowPublicKeyRetrieval=true/);
    expect(logins).toEqual([]);
  });
});
