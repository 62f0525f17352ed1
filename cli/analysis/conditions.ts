// Branches are switched by giving values to what their tests read, never one by one. So two tests of one value
// agree, opposite tests exclude each other, and every SQL text that results is one that a call can produce.
import type { DeclaredField } from '../../declarations/declared-type';
import { compileExpression } from '../../mapper/expression/compile-expression';
import { type Expression, operandsOf } from '../../mapper/expression/expression';
import { ExpressionError, isTrue } from '../../mapper/expression/values';
import { KEY, pathKey } from '../../mapper/sql/paths';
import type { Reference } from '../../mapper/sql/references';
import { groupBy } from '../../support';
import { comparisonOf, type Literal } from '../../mapper/expression/compared-values';
import { mapOperands } from './expression-tree';
import type { ParsedBody } from './statement-body';
import { unlessThrown } from './unless-thrown';

type Value = Literal | readonly Literal[];

/** A value for each path that a statement's tests read. */
export type TestValues = ReadonlyMap<string, Value>;

export interface ConditionOptions {
  /** What is declared for a reference, which narrows its values. */
  readonly declared?: (reference: Reference) => DeclaredField | undefined;
  /** Also try what the author hardly expects: a value that no test names, and empty lists. */
  readonly extremes?: boolean;
}

/** Not empty, not zero and equal to nothing that a test names, whether it is taken for text or for a number. */
const SOMETHING = '7331';
export const LIST_LENGTH = 2;
const SOME_LIST = Array.from({ length: LIST_LENGTH }, () => SOMETHING);
const EMPTY: Partial<Record<string, Value>> = { boolean: false, number: 0, bigint: 0, string: '', array: [], set: [] };

function comparedValues(references: readonly Reference[], operators: RegExp): Literal[] {
  const values = references.flatMap(({ expression, parent }) => {
    const comparison = comparisonOf(expression, parent);
    return comparison && operators.test(comparison.operator) ? comparison.values : [];
  });
  return [...new Set(values)].filter((value) => value !== null && value !== '');
}

const isList = ({ use, parent }: Reference): boolean =>
  use === 'collection' || use === 'list' || (parent?.kind === 'call' && parent.name === 'size');

/** The first switches most branches on, and the last most off. */
function valuesOf(references: readonly Reference[], { declared, extremes }: ConditionOptions): Value[] {
  const field = declared?.(references[0]!);
  const isRequired = field?.optional === false && field.type.kind !== 'unknown';
  if (field?.type.kind === 'enum') return [...field.type.members.values(), ...(isRequired ? [] : [null])];

  const tests = references.filter(({ use }) => use === 'test' || use === 'operand');
  const equal = comparedValues(tests, /==/);
  const bounds = comparedValues(tests, /[<>]/).flatMap((bound) => [1, 0, -1].map((by) => Number(bound) + by));
  // Tests for several values of one thing are taken to cover all that it can be.
  const other = equal.length < 2 || extremes ? [references.some(isList) ? SOME_LIST : SOMETHING] : [];
  const expectsNothing = tests.some(({ expression, parent }) =>
    (comparisonOf(expression, parent)?.values ?? [null]).some((value) => value === null || value === ''),
  );
  const nothing = isRequired ? EMPTY[field.type.kind] : null;
  const absent = nothing !== undefined && (expectsNothing || extremes) ? [nothing] : [];
  return [...equal, ...other, ...bounds.filter(Number.isFinite), ...comparedValues(tests, /!=/), ...absent];
}

const literalOf = (value: Value): Expression =>
  typeof value === 'object' && value !== null
    ? { kind: 'list', items: value.map(literalOf) }
    : { kind: 'literal', value };

/** The tests of one body, and the values that are worth giving them. */
export class Conditions {
  readonly values = new Map<string, readonly Value[]>();
  readonly #body: ParsedBody;
  readonly #isEnum: (reference: Reference) => boolean;
  readonly #references: ReadonlyMap<Expression | undefined, Reference>;

  constructor(body: ParsedBody, options: ConditionOptions) {
    this.#body = body;
    this.#isEnum = (reference) => options.declared?.(reference)?.type.kind === 'enum';
    this.#references = new Map(body.references.map((reference) => [reference.expression, reference]));
    for (const [key, references] of groupBy(body.references, ({ path }) => pathKey(path))) {
      const isChosen = (reference: Reference): boolean =>
        reference.use === 'test' ||
        (reference.use === 'operand' && reference.label.startsWith('${')) ||
        (reference.use === 'text' && this.#isEnum(reference));
      if (key !== '_databaseId' && !key.endsWith(KEY) && references.some(isChosen)) {
        this.values.set(key, valuesOf(references, options));
      }
    }
  }

  /** `indexes` are those of the enclosing loops. `onTrue` learns of each smallest part of the test that holds. */
  holds(test: Expression, world: TestValues, indexes: TestValues, onTrue: (part: Expression) => void): boolean {
    const holds = (part: Expression): boolean => this.holds(part, world, indexes, onTrue);
    if (test.kind === 'unary' && test.operator === '!') return !holds(test.operand);
    if (test.kind === 'binary' && test.operator === '&&') return holds(test.left) && holds(test.right);
    if (test.kind === 'binary' && test.operator === '||') return holds(test.left) || holds(test.right);
    const value = this.#evaluate(test, world, indexes);
    const result = value === undefined ? this.#guess(test, world) : isTrue(value);
    if (result) onTrue(test);
    return result;
  }

  /** The value of a `${}` that chooses among texts of the statement's own, or among the members of an enum. */
  evaluateText(expression: Expression, world: TestValues, indexes: TestValues): unknown {
    const isOpen = (node: Expression): boolean => {
      const reference = this.#references.get(node);
      if (!reference) return operandsOf(node).some(isOpen);
      return reference.isLocal || (reference.use === 'text' && !this.#isEnum(reference));
    };
    return isOpen(expression) ? undefined : (this.#evaluate(expression, world, indexes) ?? undefined);
  }

  /** The engine's answer, or undefined where that takes more than the world tells. */
  #evaluate(expression: Expression, world: TestValues, indexes: TestValues): unknown {
    const { functions, databaseId = null } = this.#body.context;
    const known = new Map([...indexes, ['_databaseId', databaseId]]);
    const substitute = (node: Expression): Expression => {
      const path = this.#references.get(node)?.path;
      if (!path) return mapOperands(node, substitute);
      const value = node.kind === 'name' && known.has(node.name) ? known.get(node.name) : this.#valueAt(path, world);
      if (value === undefined) throw new ExpressionError('It has no value here.');
      return literalOf(value);
    };
    const context = { functions, nameReader: () => () => null };
    return unlessThrown(ExpressionError, () => compileExpression(substitute(expression), context)(undefined));
  }

  #valueAt(path: readonly string[], world: TestValues): Value | undefined {
    const owners = path.map((_, length) => pathKey(path.slice(0, length)) || '_parameter');
    if (owners.some((owner) => world.get(owner) === null)) return null;
    const owner = world.get(owners.at(-1)!);
    const isLooped = this.#body.references.some(
      (each) => each.use === 'collection' && pathKey(each.path) === owners.at(-1),
    );
    if (/^(size|length)$/.test(path.at(-1)!) && isLooped) return Array.isArray(owner) ? owner.length : LIST_LENGTH;
    return world.get(pathKey(path));
  }

  /** A function of the application's own most likely asks whether its arguments are there. */
  #guess(test: Expression, world: TestValues): boolean {
    const isThere = (node: Expression): boolean => {
      const path = this.#references.get(node)?.path;
      return path ? isTrue(this.#valueAt(path, world) ?? null) : operandsOf(node).every(isThere);
    };
    return isThere(test) !== ('name' in test && /^is(Empty|Blank|Null)/.test(test.name));
  }
}
