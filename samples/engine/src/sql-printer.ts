import { Interceptor, Intercepts, type Invocation } from 'beanbatis';

@Intercepts('Executor.query')
export class SqlPrinter extends Interceptor {
  #prefix = '';

  override setProperties(properties: Readonly<Record<string, string>>): void {
    this.#prefix = properties.prefix ?? '';
  }

  intercept(invocation: Invocation): Promise<unknown> {
    console.log(this.#prefix, invocation.boundSql.sql);
    return invocation.proceed();
  }
}
