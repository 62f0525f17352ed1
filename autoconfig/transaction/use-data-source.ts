import {
  annotation,
  type ClassOrMemberDecorator,
  findMethodAnnotation,
  isKnownDecorator,
} from '../../container/annotations';
import { type AdvisedMethod, Advisor, type MethodInterceptor } from '../../container/aop/join-point';
import type { ApplicationContext } from '../../container/application-context';
import type { BeanDefinitionRegistry } from '../../container/beans/bean-definition';
import { AopConfigError } from '../../container/errors';
import { ContextRefreshedEvent, EventListener } from '../../container/events/events';
import { DataSource } from '../../database/data-source';
import { useDataSource } from '../../database/routing-data-source';
import { ConfigurationError, messageOf } from '../../support';
import { iterateWithin } from './iterate-within';
import { isStreaming } from './method-kind';

/** Sends the statements of a method, a class or a mapper to one of `spring.datasource.dynamic.datasource`. */
export function UseDataSource(name: string): ClassOrMemberDecorator {
  if (typeof name === 'string' && name !== '') return annotation(UseDataSource, name);
  throw new AopConfigError("@UseDataSource needs the name of a data source, as in @UseDataSource('reports').");
}

/** A data source that does not route would take any name for its own, and the statements with it. */
function checkName(name: string, user: string, dataSources: readonly DataSource[]): void {
  let problem = 'No data source has a name. Name them under spring.datasource.dynamic.datasource.';
  for (const dataSource of dataSources) {
    try {
      if (useDataSource(name, () => dataSource.resolve()).name === name) return;
    } catch (error) {
      problem = messageOf(error);
    }
  }
  throw new ConfigurationError(`${user} has @UseDataSource('${name}'). ${problem}`);
}

/** What carries out `@UseDataSource`. */
export class UseDataSourceAdvisor extends Advisor {
  readonly #registry: BeanDefinitionRegistry;
  readonly #context: ApplicationContext;
  /** For each name, one method that uses it. */
  readonly #users = new Map<string, string>();
  /** Known once the application has started. Lazy beans are advised after that. */
  #dataSources: readonly DataSource[] | undefined;

  constructor(registry: BeanDefinitionRegistry, context: ApplicationContext) {
    super();
    this.#registry = registry;
    this.#context = context;
  }

  advise(method: AdvisedMethod): MethodInterceptor | undefined {
    const found = findMethodAnnotation<string>(UseDataSource, method.type, method.name);
    if (!found) return undefined;
    const name = found.value;
    const user = `${method.type.name}.${method.name}`;
    this.#users.set(name, user);
    if (this.#dataSources) checkName(name, user, this.#dataSources);
    const within = <T>(work: () => T): T => useDataSource(name, work);
    const intercept: MethodInterceptor = (call) => within(() => call.proceed());
    return isStreaming(method) ? (call) => iterateWithin(within, intercept(call)) : intercept;
  }

  @EventListener(ContextRefreshedEvent)
  async checkNames(): Promise<void> {
    const beans = this.#registry.getBeanDefinitions(DataSource);
    if (beans.length === 0 || !isKnownDecorator(UseDataSource)) return;
    const dataSources = await Promise.all(beans.map(({ name }) => this.#context.getBeanAsync(DataSource, name)));
    for (const [name, user] of this.#users) checkName(name, user, dataSources);
    this.#dataSources = dataSources;
  }
}
