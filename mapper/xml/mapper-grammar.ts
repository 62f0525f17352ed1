import { checkJdbcType, PARAMETER_MODES } from '../sql/parse-parameter';
import { type ElementRule, type Grammar, oneOf, PROPERTY } from './grammar';
import { childElements, type XmlElement } from './read-xml';

export const DYNAMIC_ELEMENTS = ['include', 'trim', 'where', 'set', 'foreach', 'choose', 'if', 'bind'];

const SQL: ElementRule = { text: true, children: DYNAMIC_ELEMENTS };
const STATEMENT = ['parameterMap', 'parameterType', 'timeout', 'flushCache', 'statementType', 'databaseId', 'lang'];
const SELECT = [
  'resultMap',
  'resultType',
  'resultSetType',
  'resultSets',
  'resultOrdered',
  'fetchSize',
  'useCache',
  'affectData',
];
const COLUMN = ['column', 'javaType', 'jdbcType', 'typeHandler'];
const REFERENCE = [...COLUMN, 'select', 'resultMap', 'columnPrefix'];
const NESTED = [...REFERENCE, 'notNullColumn', 'resultSet', 'foreignColumn', 'autoMapping', 'fetchType'];
const MAPPINGS: ElementRule = {
  children: ['id', 'result', 'association', 'collection'],
  single: ['constructor', 'discriminator'],
};

function repeated(elements: readonly XmlElement[], attribute: string): string | undefined {
  const seen = new Set<string>();
  return elements
    .map(({ attributes }) => attributes[attribute] ?? '')
    .find((value) => seen.has(value) || !seen.add(value));
}

function checkInclude(include: XmlElement): string | undefined {
  const named = childElements(include, 'property').filter(({ attributes }) => attributes.name?.trim());
  const name = repeated(named, 'name');
  return name ? `<include> sets the property ${name} twice.` : undefined;
}

function checkSelectKeys(statement: XmlElement): string | undefined {
  if (repeated(childElements(statement, 'selectKey'), 'databaseId') === undefined) return undefined;
  return `<${statement.name}> can have only one <selectKey> for each databaseId.`;
}

function checkMapping({ name, attributes: { column, select, resultMap } }: XmlElement): string | undefined {
  if (select && resultMap) return `<${name}> takes select or resultMap, not both.`;
  const hasNestedMap = resultMap || (!select && (name === 'association' || name === 'collection'));
  return column || hasNestedMap ? undefined : `<${name}> needs the attribute column.`;
}

function checkBoolean(value: string): string | undefined {
  return /^(true|false)$/i.test(value) ? undefined : 'It must be true or false.';
}

function checkCount(value: string): string | undefined {
  return /^\d{1,15}$/.test(value) ? undefined : 'It must be a whole number.';
}

function checkLanguage(value: string): string | undefined {
  return /^(xml|raw)$|\.(XML|Raw)LanguageDriver$/i.test(value) ? undefined : 'Only the XML language is supported.';
}

const WRITE: ElementRule = {
  text: true,
  children: [...DYNAMIC_ELEMENTS, 'selectKey'],
  required: ['id'],
  optional: [...STATEMENT, 'keyProperty', 'keyColumn', 'useGeneratedKeys'],
  check: checkSelectKeys,
};
const RESULT: ElementRule = { optional: ['property', ...COLUMN], check: checkMapping };
const ARGUMENT: ElementRule = { optional: ['name', ...REFERENCE], check: checkMapping };

export const MAPPER_GRAMMAR: Grammar = {
  elements: {
    mapper: {
      required: ['namespace'],
      children: ['resultMap', 'parameterMap', 'sql', 'select', 'insert', 'update', 'delete'],
      single: ['cache', 'cache-ref'],
    },
    cache: { optional: ['type', 'eviction', 'flushInterval', 'size', 'readOnly', 'blocking'], children: ['property'] },
    'cache-ref': { required: ['namespace'] },
    property: PROPERTY,
    parameterMap: { required: ['id'], optional: ['type'], children: ['parameter'] },
    parameter: {
      required: ['property'],
      optional: ['javaType', 'jdbcType', 'mode', 'resultMap', 'scale', 'typeHandler'],
    },

    resultMap: { ...MAPPINGS, required: ['id'], optional: ['type', 'extends', 'autoMapping'] },
    constructor: { children: ['idArg', 'arg'] },
    idArg: ARGUMENT,
    arg: ARGUMENT,
    id: RESULT,
    result: RESULT,
    association: { ...MAPPINGS, required: ['property'], optional: NESTED, check: checkMapping },
    collection: { ...MAPPINGS, required: ['property'], optional: [...NESTED, 'ofType'], check: checkMapping },
    discriminator: { required: ['column'], optional: ['javaType', 'jdbcType', 'typeHandler'], children: ['case'] },
    case: { ...MAPPINGS, present: ['value'], optional: ['resultMap', 'resultType'] },

    select: { ...SQL, required: ['id'], optional: [...STATEMENT, ...SELECT] },
    insert: WRITE,
    update: WRITE,
    delete: { ...SQL, required: ['id'], optional: STATEMENT },
    selectKey: { ...SQL, optional: ['resultType', 'statementType', 'keyProperty', 'keyColumn', 'order', 'databaseId'] },
    sql: { ...SQL, required: ['id'], optional: ['lang', 'databaseId'] },
    script: SQL,

    include: { required: ['refid'], children: ['property'], check: checkInclude },
    trim: { ...SQL, optional: ['prefix', 'prefixOverrides', 'suffix', 'suffixOverrides'] },
    where: SQL,
    set: SQL,
    foreach: {
      ...SQL,
      required: ['collection'],
      optional: ['item', 'index', 'open', 'close', 'separator', 'nullable'],
    },
    choose: { children: ['when'], single: ['otherwise'] },
    when: { ...SQL, present: ['test'] },
    if: { ...SQL, present: ['test'] },
    otherwise: SQL,
    bind: { required: ['name', 'value'] },
  },
  values: {
    affectData: checkBoolean,
    autoMapping: checkBoolean,
    blocking: checkBoolean,
    flushCache: checkBoolean,
    nullable: checkBoolean,
    readOnly: checkBoolean,
    resultOrdered: checkBoolean,
    useCache: checkBoolean,
    useGeneratedKeys: checkBoolean,
    flushInterval: checkCount,
    scale: checkCount,
    size: checkCount,
    timeout: checkCount,
    // MySQL's JDBC driver streams when it is Integer.MIN_VALUE.
    fetchSize: (value) => checkCount(value.replace(/^-/, '')),
    fetchType: oneOf('lazy', 'eager'),
    jdbcType: checkJdbcType,
    lang: checkLanguage,
    mode: oneOf(...PARAMETER_MODES),
    order: oneOf('BEFORE', 'AFTER'),
    resultSetType: oneOf('FORWARD_ONLY', 'SCROLL_INSENSITIVE', 'SCROLL_SENSITIVE', 'DEFAULT'),
    statementType: oneOf('STATEMENT', 'PREPARED', 'CALLABLE'),
  },
};
