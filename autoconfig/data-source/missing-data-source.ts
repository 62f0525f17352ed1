import type { BeanDefinitionRegistry } from '../../container/beans/bean-definition';
import { NoSuchBeanDefinitionError } from '../../container/errors';
import { DataSource } from '../../database/data-source';

export const SET_A_URL =
  'Set spring.datasource.url in application.yml, or SPRING_DATASOURCE_URL, to a URL such as ' +
  'jdbc:mysql://host:3306/shop, postgres://host/shop, or sqlite::memory: for the embedded database';

const DEPLOY_IT = 'If your application.yml does set one, see that resources/ is deployed with the build.';

/** The error for `subject`, which needs a bean of the class `needed` that was not auto-configured. */
export function missingDataSource(registry: BeanDefinitionRegistry, subject: string, needed: string): Error {
  const names = registry.getBeanDefinitions(DataSource).map(({ name }) => name);
  if (names.length === 0) {
    return new NoSuchBeanDefinitionError(`${subject}, but there is no data source. ${SET_A_URL}. ${DEPLOY_IT}`);
  }
  const remedy =
    names.length > 1
      ? `mark one of the data sources ${names.join(', ')} @Primary`
      : 'stop excluding its auto-configuration';
  return new NoSuchBeanDefinitionError(`${subject}, but there is no ${needed}. Define one, or ${remedy}.`);
}
