import type { Compilation } from '../../mapper/compilation';
import type { MybatisConfiguration } from '../../mapper/configuration';
import { splitTypeNames } from '../../mapper/types/java-types';
import { BuilderError, collectProblems, groupBy, type Problem, simpleName } from '../../support';
import type { Database } from '../analysis/database';
import type { Table } from '../analysis/schema';
import { parseStatements } from '../analysis/statement-body';
import { Cardinalities } from './cardinality';
import { ColumnEvidence, ofColumn } from './evidence';
import { Examples } from './examples';
import { type MapperClass, type Method, type Model, Models, Slot } from './model';
import { pascalCase } from './names';
import { ParameterList } from './parameter-list';
import type { Remark } from './remark';
import { ResultTypes, type RowShape } from './result-types';
import { Selections } from './selections';
import { spellerOf, type Survey, survey } from './survey';
import { constantsOf } from './value-places';

export interface Inference {
  readonly mappers: readonly MapperClass[];
  readonly models: readonly Model[];
  readonly columns: ColumnEvidence;
  /** For each statement that has a method. */
  readonly byId: ReadonlyMap<string, { readonly survey: Survey; readonly method: Method }>;
  readonly remarks: readonly (Remark & { readonly namespace: string })[];
  /** The faults of statements that only this database's syntax shows. */
  readonly problems: readonly Problem[];
  readonly needsCamelCase: boolean;
}

const ASSUMED_LIST = 'The XML does not show whether this gives one row or many. For one, return `T | null`.';
const GUESSED_ORDER = 'The order of the parameters is a guess: that in which the XML first uses them.';
/** A mapper with a `then` would be taken for a promise. */
export const NO_METHOD = ['constructor', 'then', '__proto__'];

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
  return cardinality === 'assumed'
    ? { returns: 'many', rows, comments: [ASSUMED_LIST] }
    : { returns: cardinality, rows };
}

function remarksOn(statement: Survey, method: Method | undefined): Remark[] {
  const { origin } = statement.definition;
  const name = nameOf(statement);
  // The generated Example classes vouch for their own conditions.
  const texts = statement.bodies
    .flatMap(({ references }) => references)
    .filter(({ use, path }) => use === 'text' && !path.includes('oredCriteria'));
  const remarks = texts.map((text): Remark => ({ ...text.origin, topic: 'text', message: `${text.label} in ${name}` }));
  if (method?.comments?.includes(ASSUMED_LIST)) remarks.push({ ...origin, topic: 'list', message: name });
  if (method?.comments?.includes(GUESSED_ORDER)) {
    const message = `${name}(${method.parameters.map((parameter) => parameter.name).join(', ')})`;
    remarks.push({ ...origin, topic: 'order', message });
  }
  if (statement.refusal) remarks.push({ ...origin, topic: 'refused', message: `${name}: ${statement.refusal}` });
  if (!method) remarks.push({ ...origin, topic: 'skipped', message: name });
  return remarks;
}

/** A fault in one statement spoils only that one. Validation reports it. */
function isSound(compilation: Compilation, id: string): boolean {
  const compiled = collectProblems([], () => {
    const statement = compilation.statement(id);
    return statement.kind === 'select' ? statement.planFor() : statement;
  });
  return compiled !== undefined;
}

/** The configuration has only XML. */
export async function inferMappers(
  { compilation, sources, settings }: MybatisConfiguration,
  database: Database | undefined,
): Promise<Inference> {
  const schema = new Map<string, Table>();
  const surveys: Survey[] = [];
  const problems: Problem[] = [];
  const typeNames = sources.xml.flatMap(({ statements, resultMaps }) => [
    ...statements.flatMap(({ resultType, parameterType }) => [...splitTypeNames(resultType), parameterType]),
    ...resultMaps.map(({ type }) => type),
  ]);
  const models = new Models(typeNames.filter((name) => name !== undefined));
  const results = new ResultTypes(compilation.context.catalog, models);
  for (const statement of parseStatements(compilation, database?.source.dialect.syntax)) {
    if (!isSound(compilation, statement.id) || !collectProblems([], () => results.ofStatement(statement.id))) continue;
    try {
      surveys.push(await survey(statement, database, schema));
    } catch (error) {
      if (!(error instanceof BuilderError)) throw error;
      problems.push(...error.problems);
    }
  }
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
    const comments = [...(lists.get(statement)!.isOrderGuessed ? [GUESSED_ORDER] : []), ...(result.comments ?? [])];
    methods.set(statement, { name: statement.definition.id, parameters: own, ...result, comments });
  }
  const mappers = [...groupBy(methods, ([{ namespace }]) => namespace)].map(([namespace, entries]) => ({
    name: pascalCase(simpleName(namespace)),
    fullName: namespace,
    methods: entries.map(([, method]) => method),
  }));
  const remarks = surveys.flatMap((statement) =>
    remarksOn(statement, methods.get(statement)).map((remark) => ({ ...remark, namespace: statement.namespace })),
  );
  const byId = new Map([...methods].map(([survey, method]) => [survey.id, { survey, method }]));
  const needsCamelCase = selections.needsCamelCase;
  return { mappers, models: models.all, columns: evidenceOf(surveys, schema), byId, remarks, problems, needsCamelCase };
}
