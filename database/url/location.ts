import type { Location } from '../observer';
import type { FileUrl, ServerUrl } from './parse-url';

export function locationOf(url: ServerUrl | FileUrl): Location {
  if (url.dialect === 'sqlite') return { servers: [], database: url.file };
  const { scheme, hosts, port, database, parameters } = url;
  if (url.dialect === 'mysql') {
    const socket = parameters.text('socketPath', 'socket', 'localSocket');
    return { servers: socket ? [{ host: socket }] : hosts, database, product: scheme };
  }
  const host = parameters.text('host');
  const schema = parameters.text('currentSchema', 'schema', 'search_path')?.split(',')[0]?.trim();
  return { servers: host ? [{ host, port }] : hosts, database, schema };
}
