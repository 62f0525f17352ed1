import type { ServerOptions } from './data-source-options';
import type { Pool } from './pool/pool';
import type { FileUrl, ServerUrl } from './url/parse-url';

/** Parameters that may differ between the processes of one application, and change no row. */
const INCIDENTAL = /^[^=]*(password|pwd|ssl|timeout|applicationname)/;

/** What decides the rows that a select gives: beside the database, the user's rights, the schema and the session's settings. */
export function viewpointOf({ driver, settings }: Pool, url: ServerUrl | FileUrl, { username }: ServerOptions): string {
  if (driver.address === 'sqlite::memory:') return `${driver.address} ${Date.now()} ${Math.random()}`;
  const user = url.dialect === 'sqlite' ? undefined : (username ?? url.username);
  const parameters = url.parameters.list().filter((each) => !INCIDENTAL.test(each));
  return JSON.stringify([driver.address, user, parameters.sort(), settings.initSql]);
}
