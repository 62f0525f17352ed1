/** The module that every generated Example class builds on. It belongs to the project that it is written to. */
export const EXAMPLE_SOURCE = `import { type RawSql, rawSql } from 'beanbatis';

const OPERATORS = {
  IsNull: 'is null',
  IsNotNull: 'is not null',
  EqualTo: '=',
  NotEqualTo: '<>',
  GreaterThan: '>',
  GreaterThanOrEqualTo: '>=',
  LessThan: '<',
  LessThanOrEqualTo: '<=',
  Like: 'like',
  NotLike: 'not like',
  In: 'in',
  NotIn: 'not in',
  Between: 'between',
  NotBetween: 'not between',
};

type Operator = keyof typeof OPERATORS;

type Operands<Name extends Operator, Value> = Name extends 'IsNull' | 'IsNotNull'
  ? []
  : Name extends 'In' | 'NotIn'
    ? [values: readonly Value[]]
    : Name extends 'Between' | 'NotBetween'
      ? [from: Value, to: Value]
      : [value: Name extends 'Like' | 'NotLike' ? string : Value];

/** One condition, in the form that the mapper XML reads. */
export interface Criterion {
  condition: RawSql;
  value: unknown;
  secondValue: unknown;
  noValue: boolean;
  singleValue: boolean;
  betweenValue: boolean;
  listValue: boolean;
}

/** Conditions that must all hold. */
export class Conditions {
  readonly criteria: Criterion[] = [];

  get valid(): boolean {
    return this.criteria.length > 0;
  }

  /** The condition goes into the SQL as it is, so it must never come from a user. */
  addCriterion(condition: string, ...values: unknown[]): this {
    if (values.some((value) => value === null || value === undefined)) {
      throw new TypeError(\`The value for "\${condition}" cannot be null.\`);
    }
    const [value, secondValue] = values;
    const listValue = values.length === 1 && Array.isArray(value);
    this.criteria.push({
      condition: rawSql(condition),
      value,
      secondValue,
      noValue: values.length === 0,
      singleValue: values.length === 1 && !listValue,
      betweenValue: values.length === 2,
      listValue,
    });
    return this;
  }
}

type Pairs<Key> = Key extends string ? { [Name in Operator]: [Key, Name] }[Operator] : never;

/** Has a method for each property and operator, such as \`andNameLike\` or \`andIdIn\`. */
export type Criteria<Row, Key extends keyof Row & string> = Conditions & {
  [Pair in Pairs<Key> as \`and\${Capitalize<Pair[0]>}\${Pair[1]}\`]: (
    ...operands: Operands<Pair[1], NonNullable<Row[Pair[0] & Key]>>
  ) => Criteria<Row, Key>;
};

/** Groups of conditions, of which one must hold. */
export class Example<Row, Key extends keyof Row & string> {
  readonly oredCriteria: Conditions[] = [];
  orderByClause: string | RawSql | null = null;
  distinct = false;
  private readonly columns: Record<Key, string>;

  constructor(columns: Record<Key, string>) {
    this.columns = columns;
  }

  /** As in Java, only the first that is created this way is added. Use \`or\` for more. */
  createCriteria(): Criteria<Row, Key> {
    return this.oredCriteria.length === 0 ? this.or() : this.newCriteria();
  }

  or(criteria = this.newCriteria()): Criteria<Row, Key> {
    this.oredCriteria.push(criteria);
    return criteria;
  }

  getOredCriteria(): Criteria<Row, Key>[] {
    return this.oredCriteria as Criteria<Row, Key>[];
  }

  /** Takes a sort list such as \`name desc, id\`. Anything else must be wrapped in \`rawSql()\`. */
  setOrderByClause(clause: string | RawSql | null): void {
    this.orderByClause = clause;
  }

  setDistinct(distinct: boolean): void {
    this.distinct = distinct;
  }

  clear(): void {
    this.oredCriteria.length = 0;
    this.orderByClause = null;
    this.distinct = false;
  }

  private newCriteria(): Criteria<Row, Key> {
    const criteria = new Conditions();
    for (const [property, column] of Object.entries<string>(this.columns)) {
      for (const [name, operator] of Object.entries(OPERATORS)) {
        Object.defineProperty(criteria, \`and\${property.charAt(0).toUpperCase()}\${property.slice(1)}\${name}\`, {
          value: (...operands: unknown[]) => criteria.addCriterion(\`\${column} \${operator}\`, ...operands),
          configurable: true,
        });
      }
    }
    return criteria as Criteria<Row, Key>;
  }
}
`;
