// Holds each declared field against the type and the nullability of its column.
import type * as t from '@babel/types';
import type { Column } from '../../database/query';
import { tokensOf } from '../../database/sql/tokens';
import type { DeclaredType } from '../../declarations/declared-type';
import { keyOf } from '../../declarations/syntax/nodes';
import { ResultMapError } from '../../mapper/errors';
import type { ResultPlan } from '../../mapper/results/result-plan';
import { describeType } from '../../mapper/sql/signature';
import { collectProblems, groupBy } from '../../support';
import type { Database } from '../analysis/database';
import { unlessThrown } from '../analysis/unless-thrown';
import type { Variant } from '../analysis/variants';
import { Catalogue, type ColumnFacts } from './column-facts';
import { misfitOf } from './column-fit';
import { type FilledField, FilledFields } from './filled-fields';
import type { Findings } from './findings';
import { NullFilters } from './null-filters';
import type { StandIns } from './stand-ins';
import type { CheckedStatement } from './subject';
import type { CompileContext } from '../../mapper/statements/statement';

/** One way in which a statement's rows are read. */
interface Reading {
  readonly plan: ResultPlan | undefined;
  readonly row: DeclaredType | undefined;
  /** Said of a result that is a single value. */
  readonly refusesNull: boolean;
}

const PLAIN_TYPE = /^TS(String|Number|Boolean|BigInt)Keyword$/;

/** The `T` of a written `T[]`, `Array<T>` or `Set<T>`. */
function itemTypeOf(list: t.Node | undefined): t.Node | undefined {
  if (list?.type === 'TSArrayType') return list.elementType;
  if (list?.type !== 'TSTypeReference' || list.typeName.type !== 'Identifier') return undefined;
  return /^(Readonly)?(Array|Set)$/.test(list.typeName.name) ? list.typeParameters?.params[0] : undefined;
}

/** A declared type has lost its `| null`, so only the written `Promise<string[]>` shows that a list has no room for it. */
function returnsPlainList(member: t.Node | undefined): boolean {
  const annotated = (node: t.Node | null | undefined) =>
    node?.type === 'TSTypeAnnotation' ? node.typeAnnotation : undefined;
  const property = member?.type === 'ClassProperty' ? annotated(member.typeAnnotation) : undefined;
  const ofProperty = property?.type === 'TSFunctionType' ? property.typeAnnotation : undefined;
  const promise = annotated(member?.type === 'TSDeclareMethod' ? member.returnType : ofProperty);
  const list = promise?.type === 'TSTypeReference' ? promise.typeParameters?.params[0] : undefined;
  const item = itemTypeOf(list);
  if (item?.type !== 'TSTypeReference') return PLAIN_TYPE.test(item?.type ?? '');
  return item.typeName.type === 'Identifier' && /^(Date|Buffer)$/.test(item.typeName.name);
}

/** Why NULL can come, as the end of a sentence; or nothing, where that is not certain. */
function nullReason(
  column: Column,
  facts: ColumnFacts,
  { isNested }: FilledField,
  filters: NullFilters,
): string | undefined {
  const isNullable = column.origin?.isNullable;
  if (isNullable === false || filters.hides(facts) || filters.mayFilter(facts, column.label, isNested)) {
    return undefined;
  }
  if (facts.isNullable) return 'which can be NULL';
  const isOuter = isNullable && facts.isNullable === false && !isNested && !filters.mayRequireJoins;
  return isOuter ? 'which this select can leave NULL, as an outer join does' : undefined;
}

export class FieldRules {
  readonly #standIns: StandIns;
  readonly #catalogues = new Map<Database, Catalogue>();
  /** By the id of the statement. */
  readonly #nested: ReadonlyMap<string, readonly Reading[]>;

  /** `subjects` are all that will be checked. */
  constructor(subjects: readonly CheckedStatement[], context: CompileContext, standIns: StandIns) {
    const mappings = new Set(subjects.flatMap(({ plan }) => plan?.mappings ?? []));
    const nested = [...mappings]
      .filter((mapping) => mapping.kind === 'select')
      .map(({ select }) => {
        const plan = collectProblems([], () => context.nested(select).planFor(select.row));
        return { id: select.id, plan, row: select.row, refusesNull: false };
      });
    this.#nested = groupBy(nested, ({ id }) => id);
    this.#standIns = standIns;
  }

  /** `accepted` are the variants that the database has prepared, each with its columns. */
  async check(
    subject: CheckedStatement,
    accepted: readonly (readonly [Variant, readonly Column[]])[],
    database: Database,
    findings: Findings,
  ): Promise<void> {
    if (!this.#catalogues.has(database)) this.#catalogues.set(database, new Catalogue(database.source));
    const catalogue = this.#catalogues.get(database)!;
    const { dialect } = database.source;
    const { origin } = subject.statement.definition;
    for (const [{ bound, guesses }, columns] of accepted.filter(([, { length }]) => length > 0)) {
      let filters: NullFilters | undefined;
      for (const field of this.#readingsOf(subject).flatMap((reading) => fieldsOf(reading, columns, database))) {
        const column = columns[field.index]!;
        const facts = await catalogue.factsOf(column);
        // It may be the stand-in for a `${}`.
        if (!facts && guesses.some(({ trust }) => trust === 'none')) continue;
        const source = facts ? `${facts.table}.${facts.name}` : `the column ${column.label}`;
        const misfit = misfitOf(column, facts, field.type, dialect);
        if (misfit) {
          const message = `${subject.name} fills ${field.name}, ${describeType(field.type)}, from ${source}, of type ${facts?.type ?? column.type}. ${misfit} Declare another type, or give it a type handler.`;
          findings.add('column-type', origin, message, field.name);
        }
        if (!field.refusesNull || !facts) continue;
        filters ??= await NullFilters.of(tokensOf(bound.sql, bound.syntax), database.schema);
        const reason = nullReason(column, facts, field, filters);
        const message = `${subject.name} fills ${field.name} from ${source}, ${reason}. Add \`| null\` to its type.`;
        if (reason) findings.add('nullable-column', origin, message, field.name);
      }
    }
  }

  #readingsOf({ id, plan, mapper, method }: CheckedStatement): Reading[] {
    const members = mapper ? this.#standIns.mapperOf(mapper.type).source.node.body.body : [];
    const member = members.find((each) => 'key' in each && keyOf(each) === method?.name);
    const returns = method?.returns ?? '';
    const refusesNull = /^(many|set)$/.test(returns) ? returnsPlainList(member) : /^(one|count|boolean)$/.test(returns);
    return [{ plan, row: method?.row, refusesNull }, ...(this.#nested.get(id) ?? [])];
  }
}

/** None where the columns cannot be mapped at all, which `unfilled-field` reports. */
function fieldsOf(
  { plan, row, refusesNull }: Reading,
  columns: readonly Column[],
  { source }: Database,
): FilledField[] {
  if (plan?.maps.length !== 1) return [];
  const mapper = plan.mappers[0]!;
  const fields = unlessThrown(ResultMapError, () => {
    const filled = new FilledFields(mapper.compile(columns, source.dialect.timeZone).layout, mapper.hasJoins);
    filled.addResult(plan.maps[0]!, row, refusesNull);
    return filled.all;
  });
  return fields ?? [];
}
