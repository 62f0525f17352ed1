import { BuilderError, type Origin, type Problem } from '../../support';
import type {
  CacheDefinition,
  MapperDefinition,
  ParameterMapping,
  SelectKeyDefinition,
  StatementDefinition,
  StatementKind,
  StatementType,
} from '../definitions';
import type { SqlNode } from '../sql/sql-node';
import type { Variables } from '../sql/variables';
import { applyVariables, attribute, booleans, numbers, propertiesOf, strings } from './attributes';
import { checkGrammar } from './grammar';
import { DYNAMIC_ELEMENTS, MAPPER_GRAMMAR } from './mapper-grammar';
import { placeComment } from './place-comments';
import { readResultMap } from './read-result-map';
import { readSqlNodes } from './read-sql-nodes';
import { childElements, MAX_PROBLEMS, readXml, type XmlComment, type XmlElement } from './read-xml';

const STATEMENTS = ['select', 'insert', 'update', 'delete'];

/** An id may repeat its own namespace. */
function shortId(element: XmlElement, namespace: string): string {
  const id = attribute(element, 'id').trim();
  return id.startsWith(`${namespace}.`) ? id.slice(namespace.length + 1) : id;
}

function dottedIds(mapper: XmlElement, namespace: string): Problem[] {
  return childElements(mapper, ...STATEMENTS, 'sql', 'resultMap', 'parameterMap')
    .filter((element) => shortId(element, namespace).includes('.'))
    .map((element) => ({
      ...element.origin,
      message: `The id ${attribute(element, 'id')} has a dot, which is kept for separating an id from its namespace.`,
    }));
}

function statementTypeOf(element: XmlElement): StatementType | undefined {
  return strings(element, 'statementType').statementType as StatementType | undefined;
}

function readSelectKey(element: XmlElement): SelectKeyDefinition {
  return {
    origin: element.origin,
    body: readSqlNodes(element),
    order: attribute(element, 'order') === 'BEFORE' ? 'BEFORE' : 'AFTER',
    statementType: statementTypeOf(element),
    ...strings(element, 'keyProperty', 'keyColumn', 'resultType', 'databaseId'),
  };
}

function readStatement(element: XmlElement, id: string): StatementDefinition {
  const { fetchSize = 0 } = numbers(element, 'fetchSize');
  const statementType = statementTypeOf(element);
  return {
    origin: element.origin,
    kind: element.name as StatementKind,
    id,
    body: readSqlNodes(element),
    selectKeys: childElements(element, 'selectKey').map(readSelectKey),
    ...(statementType && { statementType }),
    ...(fetchSize > 0 && { fetchSize }),
    ...numbers(element, 'timeout'),
    ...strings(element, 'parameterType', 'parameterMap', 'resultType', 'resultMap', 'resultSets'),
    ...strings(element, 'databaseId', 'keyProperty', 'keyColumn'),
    ...booleans(element, 'useCache', 'flushCache', 'affectData', 'resultOrdered', 'useGeneratedKeys'),
  };
}

function readParameter(element: XmlElement): ParameterMapping {
  return {
    origin: element.origin,
    property: attribute(element, 'property').trim(),
    mode: strings(element, 'mode').mode as ParameterMapping['mode'],
    numericScale: numbers(element, 'scale').scale,
    ...strings(element, 'javaType', 'jdbcType', 'typeHandler', 'resultMap'),
  };
}

function readCache(element: XmlElement): CacheDefinition {
  return {
    origin: element.origin,
    properties: propertiesOf(element),
    ...strings(element, 'type', 'eviction'),
    ...numbers(element, 'size', 'flushInterval'),
    ...booleans(element, 'readOnly', 'blocking'),
  };
}

/** Reads a mapper file. Throws one BuilderError with all that is wrong with its structure. */
export function parseMapperXml(source: string | Uint8Array, file: string, variables: Variables): MapperDefinition {
  const comments: XmlComment[] = [];
  const mapper = readXml(source, { file }, comments);
  // SQL is left for when it is compiled, because the properties of an <include> win over variables.
  applyVariables(mapper, variables, DYNAMIC_ELEMENTS);
  const namespace = attribute(mapper, 'namespace').trim();
  const problems = [...checkGrammar(mapper, 'mapper', MAPPER_GRAMMAR), ...dottedIds(mapper, namespace)];
  if (problems.length > 0) throw new BuilderError(problems.slice(0, MAX_PROBLEMS));

  const readAll = <T>(names: string[], read: (element: XmlElement, id: string) => T): T[] =>
    childElements(mapper, ...names).map((element) => read(element, shortId(element, namespace)));
  return {
    origin: mapper.origin,
    namespace,
    cache: readAll(['cache'], readCache)[0],
    cacheRef: readAll(['cache-ref'], (element) => ({
      origin: element.origin,
      namespace: attribute(element, 'namespace').trim(),
    }))[0],
    fragments: readAll(['sql'], (element, id) => ({
      origin: element.origin,
      id,
      body: readSqlNodes(element),
      ...strings(element, 'databaseId'),
    })),
    resultMaps: readAll(['resultMap'], (element, id) => ({
      id,
      ...readResultMap(element, strings(element, 'type').type),
    })),
    parameterMaps: readAll(['parameterMap'], (element, id) => ({
      origin: element.origin,
      id,
      parameters: childElements(element, 'parameter').map(readParameter),
    })),
    statements: readAll(STATEMENTS, readStatement),
    ...(comments.length > 0 && { ruleComments: comments.map((comment) => placeComment(comment, mapper, STATEMENTS)) }),
  };
}

/** Reads a decorator's SQL: plain text, or dynamic SQL inside `<script>`. Variables apply when it is compiled. */
export function parseScript(text: string, origin: Origin): readonly SqlNode[] {
  if (!/^\s*<script[\s>]/.test(text)) return [{ kind: 'text', origin, text }];
  const script = readXml(text, origin);
  const problems = checkGrammar(script, 'script', MAPPER_GRAMMAR);
  if (problems.length > 0) throw new BuilderError(problems);
  return readSqlNodes(script);
}
