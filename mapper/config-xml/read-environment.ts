import { createDataSource } from '../../database/create-data-source';
import type { DataSource } from '../../database/data-source';
import { ConfigurationError, didYouMean, located, messageOf, problemAt } from '../../support';
import { log } from '../log';
import { attribute, propertiesOf } from '../xml/attributes';
import { childElements, type XmlElement } from '../xml/read-xml';

/** What MyBatis's own pool, Hikari and Druid call each option. */
const NAMES = {
  url: ['url', 'jdbcUrl'],
  username: ['username', 'user'],
  password: ['password'],
  max: ['poolMaximumActiveConnections', 'maximumPoolSize', 'maxActive'],
  acquireTimeoutMs: ['poolTimeToWait', 'connectionTimeout', 'maxWait'],
};
const KNOWN = Object.values(NAMES).flat();
const WITHOUT_EFFECT = /^(driver|driverClassName|pool(Maximum(Idle|Checkout|Local)|Ping)\w+)$/;
const DRIVER_PREFIX = 'driver.';

function chooseDataSource(root: XmlElement, wanted: string | undefined): XmlElement {
  const [environments] = childElements(root, 'environments');
  if (!environments) {
    throw problemAt(root.origin, 'There is no <environments>. Add one, or pass a dataSource to build().');
  }
  const id = wanted ?? attribute(environments, 'default');
  const all = childElements(environments, 'environment');
  const environment = all.find((element) => attribute(element, 'id') === id);
  if (!environment) {
    const ids = all.map((element) => attribute(element, 'id'));
    throw problemAt(environments.origin, `There is no environment ${id}.${didYouMean(id, ids)}`);
  }
  const [dataSource] = childElements(environment, 'dataSource');
  if (!dataSource) throw problemAt(environment.origin, `The environment ${id} needs a <dataSource>.`);
  return dataSource;
}

function fromElement(element: XmlElement): DataSource {
  const properties = propertiesOf(element);
  const option = (names: string[]): string | undefined => {
    const name = names.find((candidate) => Object.hasOwn(properties, candidate));
    const value = name && properties[name];
    // A password may itself contain such text.
    const unset = (name === 'password' ? /^\$\{[\w.-]+\}$/ : /\$\{[\w.-]+\}/).exec(value ?? '');
    if (unset) throw new ConfigurationError(`The data source's ${name} uses ${unset[0]}, but no such property is set.`);
    return value;
  };
  const count = (names: string[]): number | undefined => (option(names) ? Number(option(names)) : undefined);

  let url = option(NAMES.url);
  for (const [name, value] of Object.entries(properties)) {
    if (url && name.startsWith(DRIVER_PREFIX)) {
      url += `${url.includes('?') ? '&' : '?'}${name.slice(DRIVER_PREFIX.length)}=${encodeURIComponent(value)}`;
    } else if (!KNOWN.includes(name) && !WITHOUT_EFFECT.test(name)) {
      log.log(
        'warn',
        located(element.origin, `The data source property ${name} has no effect.${didYouMean(name, KNOWN)}`),
      );
    }
  }
  const pool = { max: count(NAMES.max), acquireTimeoutMs: count(NAMES.acquireTimeoutMs) };
  return createDataSource({ url, username: option(NAMES.username), password: option(NAMES.password), pool });
}

/** The data source of the wanted environment, or of the default one. It has not connected yet. */
export function dataSourceOf(root: XmlElement, environment: string | undefined): DataSource {
  const element = chooseDataSource(root, environment);
  try {
    return fromElement(element);
  } catch (error) {
    throw error instanceof ConfigurationError ? problemAt(element.origin, messageOf(error)) : error;
  }
}
