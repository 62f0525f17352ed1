// A statement's body with its includes expanded and everything in it parsed: what is compiled, and what tools analyse.
import type { LexicalState } from '../../database/sql/lexical-state';
import type { Origin } from '../../support';
import type { FragmentDefinition, ParameterMapping } from '../definitions';
import type { Expression } from '../expression/expression';
import type { ExpressionFunctions } from '../expression/expression-functions';
import type { SqlNode } from './sql-node';
import type { Variables } from './variables';

export type ParsedNode = SqlNode<ParsedText, ParsedExpression>;

export interface ParsedExpression {
  readonly origin: Origin;
  /** As it is written, for messages: `test="a != null"` or `${a}`. */
  readonly label: string;
  readonly expression: Expression;
}

export type ParsedText = readonly TextPart[];

export type TextPart =
  | { readonly kind: 'sql'; readonly text: string }
  /** Whatever comes before and after it stays apart. */
  | { readonly kind: 'space' }
  | ParameterPart
  | SubstitutionPart;

/** A `#{}`. */
export interface ParameterPart {
  readonly kind: 'parameter';
  readonly parameter: Parameter | ComputedParameter;
  /** It stands for the whole of `in (#{…})`. */
  readonly inList: boolean;
}

export interface Parameter {
  readonly kind: 'fixed';
  readonly mapping: ParameterMapping;
  /** The property is this name, and then these steps. */
  readonly name: string;
  readonly steps: readonly PathStep[];
}

/** `.key`, or `[key]`. */
export interface PathStep {
  readonly kind: 'property' | 'index';
  readonly key: string;
}

/** A `#{}` with `${}` inside it, such as `#{row[${column}]}`, which is known only at the call. */
export interface ComputedParameter {
  readonly kind: 'computed';
  readonly origin: Origin;
  readonly pieces: readonly (string | ParsedExpression)[];
}

/** A `${}` that no variable has filled. */
export interface SubstitutionPart {
  readonly kind: 'substitution';
  readonly value: ParsedExpression;
  /** What is open where it stands. */
  readonly lexical: LexicalState;
  /** It stands in no quotes and no comment. */
  readonly isPlain: boolean;
  /** No setting of the server could make the quotes of a name in it close others. */
  readonly takesQuotedNames: boolean;
}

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
  /** What has been parsed, by label. The same tests recur in many statements. */
  readonly expressions: Map<string, Expression>;
  /** Names the `?` marks of a statement that has no `#{}`. */
  readonly parameterMap?: readonly ParameterMapping[];
  findFragment(fullId: string): FragmentDefinition | undefined;
  fragmentIds(): Iterable<string>;
  /** Sentences on where the XML of an unknown id may be, each after a space. */
  whereabouts(fullId: string): string;
  /** Whether a user's type handler takes this object whole. */
  isScalar(value: object): boolean;
}
