import type { MybatisConfiguration } from '../../mapper/configuration';
import { splitTypeNames } from '../../mapper/types/java-types';
import { groupBy, type Origin, simpleName } from '../../support';
import type { Database } from '../analysis/database';
import type { Table } from '../analysis/schema';
import { parseStatements } from '../analysis/statement-body';
import { Cardinalities } from './cardinality';
import { ColumnEvidence, ofColumn } from './evidence';
import { Examples } from './examples';
import { type MapperClass, type Method, type Model, Models, Slot } from './model';
import { pascalCase } from './names';
import { ParameterList } from './parameter-list';
import { ResultTypes, type RowShape } from './result-types';
import { Selections } from './selections';
import { spellerOf, type Survey, survey } from './survey';
import { constantsOf } from './value-places';

/** Something about one statement that the reader of the output should look at. */
export interface Remark extends Origin {
  readonly topic: 'list' | 'text' | 'refused' | 'skipped' | 'keyless';
  readonly message: string;
}

export interface Inference {
  readonly mappers: readonly MapperClass[];
  readonly models: readonly Model[];
  readonly columns: ColumnEvidence;
  readonly remarks: readonly Remark[];
  readonly needsCamelCase: boolean;
}

const ASSUMED_LIST = 'The XML does not show whether this gives one row or many. For one, return `T | null`.';
/** A mapper with a `then` would be taken for a promise. */
const NO_METHOD = ['constructor', 'then', '__proto__'];

const nameOf = ({ namespace, definition }: Survey): string => `${simpleName(namespace)}.${definition.id}`;

function evidenceOf(surveys: readonly Survey[], schema: ReadonlyMap<string, Table>): ColumnEvidence {
  const columns = new ColumnEvidence();
  for (const [table, { columns: defined }] of schema) {
    for (const { name, type } of defined) columns.add({ table, name: name.toLowerCase() }, ofColumn(type, 'schema'));
  }
  const constants = surveys.flatMap(({ texts: [text] }) => (text ? constantsOf(text) : []));
  for (const [column, evidence] of constants) columns.add(column, evidence);
  return columns;
}

/** A row that is one value has the type of its column, unless the XML names another. */
function rowsOf({ texts, described }: Survey, shapes: readonly RowShape[]): Slot[] {
  if (shapes.length > 0) return shapes.map(({ slot }) => slot);
  const items = texts[0]?.selectList().items ?? [];
  const slot = new Slot('');
  const only = items.length === 1 ? items[0] : undefined;
  if (!only) return [Object.assign(slot, { item: new Slot(''), isRecord: true })];
  slot.evidence.push(only.evidence, described?.[0] && ofColumn(described[0].type, 'result'));
  if (only.column) slot.columns.push(only.column);
  return [slot];
}

function resultOf(
  statement: Survey,
  shapes: readonly RowShape[],
  cardinalities: Cardinalities,
): Omit<Method, 'name' | 'parameters'> {
  if (statement.definition.kind !== 'select') return { returns: 'count', rows: [] };
  if (shapes.length === 0 && statement.body.isCall) return { returns: 'void', rows: [] };
  const rows = rowsOf(statement, shapes);
  if (rows.length > 1) return { returns: 'lists', rows };
  const cardinality = cardinalities.of(statement, shapes[0]);
  return cardinality === 'assumed' ? { returns: 'many', rows, comment: ASSUMED_LIST } : { returns: cardinality, rows };
}

function remarksOn(statement: Survey, method: Method | undefined): Remark[] {
  const { origin } = statement.definition;
  const name = nameOf(statement);
  // The generated Example classes vouch for their own conditions.
  const texts = statement.bodies
    .flatMap(({ references }) => references)
    .filter(({ use, path }) => use === 'text' && !path.includes('oredCriteria'));
  const remarks = texts.map((text): Remark => ({ ...text.origin, topic: 'text', message: `${text.label} in ${name}` }));
  if (method?.comment === ASSUMED_LIST) remarks.push({ ...origin, topic: 'list', message: name });
  if (statement.refusal) remarks.push({ ...origin, topic: 'refused', message: `${name}: ${statement.refusal}` });
  if (!method) remarks.push({ ...origin, topic: 'skipped', message: name });
  return remarks;
}

/** The configuration has only XML, and is valid. */
export async function inferMappers(
  { compilation, sources, settings }: MybatisConfiguration,
  database: Database | undefined,
): Promise<Inference> {
  const schema = new Map<string, Table>();
  const surveys: Survey[] = [];
  const statements = parseStatements(compilation, database?.source.dialect.syntax);
  for (const statement of statements) surveys.push(await survey(statement, database, schema));

  const typeNames = sources.xml.flatMap(({ statements, resultMaps }) => [
    ...statements.flatMap(({ resultType, parameterType }) => [...splitTypeNames(resultType), parameterType]),
    ...resultMaps.map(({ type }) => type),
  ]);
  const models = new Models(typeNames.filter((name) => name !== undefined));
  const results = new ResultTypes(compilation.context.catalog, models);
  const spell = spellerOf(surveys);
  const selections = new Selections(results, settings, spell);
  const examples = new Examples(surveys, models, results);
  const cardinalities = new Cardinalities(schema);
  const lists = new Map(surveys.map((statement) => [statement, new ParameterList(statement, models, examples, spell)]));

  // Each step works with the fields that those before it have found: a `parameterType` spells them as Java did,
  // selects add the rest, and a parameter of no stated type can then be recognised by them.
  const hasType = (statement: Survey): boolean => lists.get(statement)!.isDeclared;
  const parameters = new Map(surveys.filter(hasType).map((statement) => [statement, lists.get(statement)!.infer()]));
  const selects = surveys.filter(({ definition }) => definition.kind === 'select');
  const mappedFirst = selects.toSorted((a, b) => Number(!a.definition.resultMap) - Number(!b.definition.resultMap));
  for (const statement of mappedFirst) {
    selections.add(statement);
    cardinalities.learnKey(statement, results.ofStatement(statement.id)[0]);
  }
  const methods = new Map<Survey, Method>();
  for (const statement of surveys.filter(({ definition }) => !NO_METHOD.includes(definition.id))) {
    const result = resultOf(statement, results.ofStatement(statement.id), cardinalities);
    const own = parameters.get(statement) ?? lists.get(statement)!.infer();
    methods.set(statement, { name: statement.definition.id, parameters: own, ...result });
  }
  const mappers = [...groupBy(methods, ([{ namespace }]) => namespace)].map(([namespace, entries]) => ({
    name: pascalCase(simpleName(namespace)),
    fullName: namespace,
    methods: entries.map(([, method]) => method),
  }));
  const remarks = surveys.flatMap((statement) => remarksOn(statement, methods.get(statement)));
  const needsCamelCase = selections.needsCamelCase;
  return { mappers, models: models.all, columns: evidenceOf(surveys, schema), remarks, needsCamelCase };
}
