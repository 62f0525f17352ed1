import { ConfigurationError } from '../../support';
import { log } from '../log';
import { sqlStateOf } from './postgres-errors';
import type { PostgresLink } from './postgres-link';
import { show, TRANSACTION_MODE } from './postgres-pooler';
import { setConfigSql, type Settings, settingsInOptions } from './postgres-settings';

const UNKNOWN_SETTING = '42704';

/** The value as the server would show it. Nothing if it has no such setting, which may then be the pooler's own. */
async function tryOption(link: PostgresLink, name: string, value: string): Promise<string | undefined> {
  const sql = setConfigSql(new Map([[name, value]]), 'true');
  try {
    return (await link.command(sql, { id: `Setting ${name} from options`, sql })).rows[0]?.[0] ?? '';
  } catch (error) {
    if (sqlStateOf(error) !== UNKNOWN_SETTING) throw error;
    log.log('warn', `The server has no setting ${name}, so in options it has no effect, unless the pooler reads it.`);
    return undefined;
  }
}

/** The URL's `options`, which a pooler may have dropped. Fails for one that cannot be made to hold. */
export async function optionsToHold(link: PostgresLink, options: string): Promise<Settings> {
  const settings = new Map<string, string>();
  for (const [name, value] of settingsInOptions(options)) {
    const wanted = await tryOption(link, name, value);
    if (wanted === undefined) continue;
    if (!TRANSACTION_MODE.test(name)) {
      settings.set(name, value);
    } else if ((await show(link, name)) !== wanted) {
      const remedy = `Set it on the server: ALTER ROLE … SET ${name} = '${value}'.`;
      throw new ConfigurationError(`The pooler does not pass on ${name} from options. ${remedy}`);
    }
  }
  return settings;
}
