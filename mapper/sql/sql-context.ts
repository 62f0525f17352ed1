import type { FragmentDefinition, ParameterMapping } from '../definitions';
import type { ExpressionFunctions } from '../expression/expression-functions';
import type { Variables } from './variables';

/** What compiling a statement needs to know of its configuration. */
export interface SqlContext {
  readonly statementId: string;
  readonly namespace: string;
  readonly databaseId: string | undefined;
  readonly variables: Variables;
  readonly settings: {
    readonly textSubstitution: 'safe' | 'raw';
    readonly shrinkWhitespacesInSql: boolean;
    readonly nullableOnForEach: boolean;
  };
  readonly functions: ExpressionFunctions;
  /** Names the `?` marks of a statement that has no `#{}`. */
  readonly parameterMap?: readonly ParameterMapping[] | undefined;
  findFragment(fullId: string): FragmentDefinition | undefined;
  fragmentIds(): Iterable<string>;
  /** Whether a user's type handler takes this object whole. */
  isScalar(value: object): boolean;
}
