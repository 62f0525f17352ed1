import { ConfigurationError } from '../../support';

/** Any one character opens and closes the bounds: `random.int(10)`, `random.long[5,10]`. */
const INTEGER = /^random\.(int|long)(?:\W(.*)\W)?$/;
const BITS = { int: 32, long: 64 };

function randomHex(bytes: number): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(bytes))).toString('hex');
}

/** From the lower bound up to, but without, the upper one. Nothing for bounds that make no such range. */
function rangeOf(bounds: string | undefined, bits: number): [bigint, bigint] | undefined {
  const limit = 2n ** BigInt(bits - 1);
  if (bounds === undefined) return [-limit, limit];
  const [, lower = '0', upper] = /^(?:\s*([-+]?\d+)\s*,)?\s*([-+]?\d+)\s*$/.exec(bounds) ?? [];
  if (upper === undefined) return undefined;
  const [min, max] = [BigInt(lower), BigInt(upper)];
  return min < max && min >= -limit && max <= limit ? [min, max] : undefined;
}

/** A new value for `random.value`, `.uuid`, `.int` or `.long`, and nothing for any other name. `place` opens an error. */
export function randomValue(name: string, place: string): string | undefined {
  if (name === 'random.uuid') return crypto.randomUUID();
  if (name === 'random.value') return randomHex(16);
  const [, type, bounds] = INTEGER.exec(name) ?? [];
  if (type !== 'int' && type !== 'long') return undefined;
  const range = rangeOf(bounds, BITS[type]);
  if (!range) {
    throw new ConfigurationError(
      `${place} has \${${name}}, whose bounds hold no ${BITS[type]}-bit integer or reach beyond those. ` +
        `Write random.${type}(10) for 0 to 9, or random.${type}[5,10] for 5 to 9.`,
    );
  }
  const [min, max] = range;
  // With 128 random bits, the remainder favours no value measurably.
  return String(min + (BigInt(`0x${randomHex(16)}`) % (max - min)));
}
