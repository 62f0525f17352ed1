import {
  annotation,
  type ClassOrMemberDecorator,
  findMethodAnnotation,
  isKnownDecorator,
} from '../../container/annotations';
import { type AdvisedMethod, Advisor, type MethodInterceptor } from '../../container/aop/join-point';
import { AopConfigError } from '../../container/errors';
import { ContextRefreshedEvent, EventListener } from '../../container/events/events';
import type { DataSource } from '../../database/data-source';
import { useDataSource } from '../../database/routing-data-source';
import { ConfigurationError, messageOf } from '../../support';
import { iterateWithin } from './iterate-within';
import { isStreaming } from './method-kind';

/** The data source must be chosen before a transaction begins on it. */
export const USE_DATA_SOURCE_ORDER = Number.MIN_SAFE_INTEGER;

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
  override readonly disarmsTripwires = true;
  readonly #findDataSources: (() => Promise<DataSource[]>) | undefined;
  /** For each name, one method that uses it. */
  readonly #users = new Map<string, string>();
  /** Known once the application has started. Lazy beans are advised after that. */
  #dataSources: readonly DataSource[] | undefined;

  /** Data sources that are still to be made are given as a function. */
  constructor(dataSources: readonly DataSource[] | (() => Promise<DataSource[]>)) {
    super();
    if (typeof dataSources === 'function') this.#findDataSources = dataSources;
    else this.#dataSources = dataSources;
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
    if (!this.#findDataSources || !isKnownDecorator(UseDataSource)) return;
    const dataSources = await this.#findDataSources();
    if (dataSources.length === 0) return;
    for (const [name, user] of this.#users) checkName(name, user, dataSources);
    this.#dataSources = dataSources;
  }
}
