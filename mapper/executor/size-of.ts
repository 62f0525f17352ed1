/** At most what a value takes to send, also as JSON. */
export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return 16 + value.length * 3;
  if (ArrayBuffer.isView(value)) return 16 + value.byteLength;
  // An object may be circular, and is then for its type handler to deal with.
  if (typeof value !== 'object' || value === null || depth > 4) return 16;
  const items = Array.isArray(value) ? (value as unknown[]) : Object.values(value);
  return items.reduce<number>((sum, item) => sum + sizeOf(item, depth + 1), 16);
}
