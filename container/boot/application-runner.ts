/** A bean of this class is run once the application has started, in `@Order`. A failure stops the application. */
export abstract class ApplicationRunner {
  /** Makes `implements` a compile error: it leaves nothing at run time, and such a runner would never run. */
  declare private readonly mustBeExtended: never;

  /** `args` are the application's arguments. */
  abstract run(args: readonly string[]): void | Promise<void>;
}
