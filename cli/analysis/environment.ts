import { variableSettings } from '../../autoconfig/mybatis/mybatis-keys';
import type { Environment } from '../../container/environment/environment';
import type { Setting } from '../../container/environment/setting';
import { ConfigurationError, splitList } from '../../support';
import type { Project } from '../project/find-project';
import { unlessThrown } from './unless-thrown';

/** A variable whose value is not known stays in the SQL as it is written. */
export const unfilled = (name: string): string => `\${${name}}`;

/** Undefined where the value needs an environment variable that is not set here. */
export function textIfSet(setting: Setting): string | undefined {
  return unlessThrown(ConfigurationError, () => setting.text());
}

/** The configuration, in which a variable for mapper XML that needs a secret is left unfilled. */
export async function environmentOf({ config }: Project, profileList: string | undefined): Promise<Environment> {
  const profiles = profileList === undefined ? undefined : splitList(profileList);
  const environment = await config.environment(profiles);
  const unset = [...variableSettings(environment.settings)].filter(([, setting]) => textIfSet(setting) === undefined);
  if (unset.length === 0) return environment;
  const properties = Object.fromEntries(unset.map(([name, { key }]) => [key, `\\${unfilled(name)}`]));
  return config.environment(profiles, properties);
}
