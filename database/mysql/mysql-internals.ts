// All that we use of mysql2 beyond its public API, and the check that it is built so.
import { Socket } from 'node:net';
import * as mysql from 'mysql2';
import { messageOf } from '../../support';
import type { MysqlError } from './mysql-errors';
import { HEADER_BYTES } from './mysql-packets';
import { Payload } from './mysql-payload';

/** What mysql2 reads values from. */
interface Packet {
  asError(encoding: string): MysqlError;
  readLengthCodedString(encoding: string): string;
  parseGeometryValue(): unknown;
  parseVector(): unknown;
}

type PacketClass = new (sequenceId: number, bytes: Buffer, start: number, end: number) => Packet;

interface Client {
  readonly config: { readonly clientFlags: number };
  readonly stream: unknown;
  readonly packetParser: {
    readonly constructor: new (onPacket: (packet: Packet) => void) => { execute(bytes: Buffer): void };
  };
  /** What it is waiting for an answer to. */
  readonly _command: unknown;
}

/** Leaving out the EOF, optional definitions, and attributes of a query. Each would change the packets. */
const OTHER_PROTOCOLS = (1 << 24) | (1 << 25) | (1 << 27);
const ENCODINGS = (mysql as unknown as { CharsetToEncoding: readonly (string | undefined)[] }).CharsetToEncoding;
const SAMPLE_ERROR = Buffer.from('\xff\x26\x04#23000Twice', 'latin1');
const SAMPLE_TEXT = Buffer.from([2, 0xc4, 0xe0]);
/** Node cannot decode it, so mysql2 must. The tables for a set of two bytes would take milliseconds to build. */
const CP1251 = 51;

const readUtf8 = (payload: Payload): string => payload.text();

function packetClassOf({ packetParser }: Client): PacketClass {
  const packets: Packet[] = [];
  new packetParser.constructor((packet) => packets.push(packet)).execute(Buffer.from([1, 0, 0, 0, 0]));
  return packets[0]?.constructor as PacketClass;
}

/** mysql2 reads what is rare for us: errors, which it has names for, geometry, and other character sets than UTF-8. */
export class Internals {
  /** The socket that mysql2 reads, which under TLS is the outer one. */
  readonly stream: Socket;
  readonly #client: Client;
  readonly #Packet: PacketClass;

  /** Takes a client that has just logged in. Throws if it is not built as expected. */
  constructor(connection: mysql.Connection) {
    const client = connection as unknown as Client;
    const { stream } = client;
    if (!(stream instanceof Socket) || stream.listenerCount('data') !== 1) throw new Error('it reads in another way');
    if (!('_command' in client)) throw new Error('it does not show when it is busy');
    if (!Number.isInteger(client.config.clientFlags) || client.config.clientFlags & OTHER_PROTOCOLS) {
      throw new Error('it may ask for other packets');
    }
    this.stream = stream;
    this.#client = client;
    try {
      this.#Packet = packetClassOf(client);
      this.#tryPackets();
    } catch (cause) {
      throw new Error(`its packets are of another kind: ${messageOf(cause)}`, { cause });
    }
  }

  get isBusy(): boolean {
    return Boolean(this.#client._command);
  }

  errorOf(payload: Buffer): MysqlError {
    return this.#packetOf(payload).asError('utf8');
  }

  /** Steps over a value that starts with its length, and gives a packet that holds it alone. */
  packetOfValue(payload: Payload): Packet {
    const start = payload.at;
    payload.skip();
    return this.#packetOf(payload.bytes.subarray(start, payload.at));
  }

  /** For what is known to be text. In the binary character set, that is UTF-8. */
  textReaderOf(characterSet: number): (payload: Payload) => string {
    const encoding = ENCODINGS[characterSet] ?? 'utf8';
    if (encoding === 'utf8' || encoding === 'binary') return readUtf8;
    return (payload) => this.packetOfValue(payload).readLengthCodedString(encoding);
  }

  #packetOf(payload: Buffer): Packet {
    const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), payload]);
    return new this.#Packet(0, bytes, 0, bytes.length);
  }

  #tryPackets(): void {
    const { code, errno, sqlState, message } = this.errorOf(SAMPLE_ERROR);
    const text = this.textReaderOf(CP1251)(new Payload().over(SAMPLE_TEXT));
    const empty = Buffer.from([0]);
    const shapes = [this.#packetOf(empty).parseGeometryValue(), this.#packetOf(empty).parseVector()];
    const found = JSON.stringify([code, errno, sqlState, message, text, shapes]);
    if (found !== '["ER_DUP_ENTRY",1062,"23000","Twice","Да",[null,[]]]') throw new Error(`they gave ${found}`);
  }
}
