import type { ApplicationContext } from '../container/application-context';
import type { BeanToken } from '../container/beans/bean-definition';
import type { BeanReplacement } from '../container/boot/replace-beans';
import { callerFile } from '../support/call-site';
import type { Class } from '../support/class';
import { type ApplicationOptions, launch } from './run-application';

export type { BeanReplacement };
export * from './testing/transactions';

/** The options of `runTestApplication`. */
export interface TestApplicationOptions extends ApplicationOptions {
  /** Objects that take the place of beans, each made by `replaceBean`. */
  readonly replace?: readonly BeanReplacement[];
}

/** Puts `fake` in the place of every bean that the token finds, or adds it. It is neither injected nor advised. */
export function replaceBean<T>(token: BeanToken<T>, fake: Partial<NoInfer<T>>): BeanReplacement {
  return { token, bean: fake };
}

/** Like `runApplication`, with beans replaced. It ignores the process's arguments and signals. */
export function runTestApplication(
  application: Class,
  options: TestApplicationOptions = {},
): Promise<ApplicationContext> {
  const { replace: replacements = [], ...rest } = options;
  return launch(application, rest, {
    replacements,
    closesOnSignal: false,
    callingFile: callerFile(runTestApplication),
  });
}
