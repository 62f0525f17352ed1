/** The arguments of a mapper method, as a statement's parameter. `names` is one array for all calls of the method. */
export class MethodArguments {
  constructor(
    readonly names: readonly string[],
    readonly values: readonly unknown[],
  ) {}
}
