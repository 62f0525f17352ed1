// Reads the messages that describe something: columns, parameters, an error. Each function is given a message's body.
import type { Field } from './postgres-wire';

/** The parts of an error or a notice, by their letters, under the names that pg gives them. */
const PARTS: Readonly<Record<string, string>> = {
  S: 'severity',
  C: 'code',
  M: 'message',
  D: 'detail',
  H: 'hint',
  P: 'position',
  p: 'internalPosition',
  q: 'internalQuery',
  W: 'where',
  s: 'schema',
  t: 'table',
  c: 'column',
  d: 'dataType',
  n: 'constraint',
  F: 'file',
  L: 'line',
  R: 'routine',
};

/** What follows a field's name: its table, column, type, size, modifier and format. */
const FIELD_BYTES = 18;

export function readFields(body: Buffer): Field[] {
  const fields: Field[] = [];
  let at = 2;
  for (let count = body.readUInt16BE(0); count > 0; count--) {
    const rest = body.indexOf(0, at) + 1;
    fields.push({
      name: body.toString(undefined, at, rest - 1),
      tableID: body.readUInt32BE(rest),
      columnID: body.readInt16BE(rest + 4),
      dataTypeID: body.readUInt32BE(rest + 6),
    });
    at = rest + FIELD_BYTES;
  }
  return fields;
}

export function readParameterTypes(body: Buffer): number[] {
  return Array.from({ length: body.readUInt16BE(0) }, (_, index) => body.readUInt32BE(2 + 4 * index));
}

export function readReport(body: Buffer): Record<string, string> {
  const report: Record<string, string> = {};
  for (const part of body.toString().split('\0')) {
    const name = PARTS[part.charAt(0)];
    if (name) report[name] = part.slice(1);
  }
  return report;
}
