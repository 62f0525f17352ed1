import { type BoundSql, MybatisConfiguration } from 'beanbatis';

type Options = ConstructorParameters<typeof MybatisConfiguration>[0];

/** A configuration with one file, Shop.xml, whose namespace is `shop`. */
export function configure(elements: string, options?: Options): MybatisConfiguration {
  const configuration = new MybatisConfiguration(options);
  configuration.addMapperXml(`<mapper namespace="shop">${elements}</mapper>`, 'Shop.xml');
  return configuration;
}

export function select(body: string, id = 'find'): string {
  return `<select id="${id}" resultType="map">${body}</select>`;
}

export function bind(body: string, parameter?: unknown, options?: Options): BoundSql {
  return configure(select(body), options).getMappedStatement('shop.find').getBoundSql(parameter);
}

/** The SQL, and then its values. */
export function render(body: string, parameter?: unknown, options?: Options): unknown[] {
  const { sql, values } = bind(body, parameter, options);
  return [sql, ...values];
}
