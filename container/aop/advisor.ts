import type { AdvisedMethod, MethodInterceptor } from './join-point';

/**
 * Advice in its plainest form, for the framework's own use. A bean of this class is asked once about each method of
 * each class of bean. Its `@Order` places it among advisors and aspects: the lowest is outermost.
 */
export abstract class Advisor {
  /** What to run around the method, or nothing to leave it alone. */
  abstract advise(method: AdvisedMethod): MethodInterceptor | undefined;
}
