import { didYouMean, type Origin } from '../../support';
import type { ParameterMapping } from '../definitions';
import { ExpressionError } from '../expression/values';
import { MAX_DEPTH } from '../xml/read-xml';
import type { Parameter, PathStep } from './parsed-node';

export const PARAMETER_MODES = ['IN', 'OUT', 'INOUT'];

const IS_NAME = /^\w+$/;
const NO_STEPS: readonly PathStep[] = [];

const OPTIONS = [
  'javaType',
  'jdbcType',
  'jdbcTypeName',
  'mode',
  'numericScale',
  'resultMap',
  'typeHandler',
  'property',
];

const JDBC_TYPES = new Set(
  `ARRAY BIGINT BINARY BIT BLOB BOOLEAN CHAR CLOB CURSOR DATALINK DATE DATETIMEOFFSET DECIMAL DISTINCT DOUBLE FLOAT
  INTEGER JAVA_OBJECT LONGNVARCHAR LONGVARBINARY LONGVARCHAR NCHAR NCLOB NULL NUMERIC NVARCHAR OTHER REAL REF ROWID
  SMALLINT SQLXML STRUCT TIME TIMESTAMP TIMESTAMP_WITH_TIMEZONE TIME_WITH_TIMEZONE TINYINT UNDEFINED VARBINARY
  VARCHAR`.split(/\s+/),
);

/** The SQL names that people write in place of JDBC's. */
const SQL_TYPES = new Map([
  ['INT', 'INTEGER'],
  ['LONG', 'BIGINT'],
  ['DATETIME', 'TIMESTAMP'],
  ['TEXT', 'LONGVARCHAR'],
  ['STRING', 'VARCHAR'],
]);

/** Gives what is wrong with a `jdbcType`. */
export function checkJdbcType(name: string): string | undefined {
  if (JDBC_TYPES.has(name)) return undefined;
  const meant = SQL_TYPES.get(name.toUpperCase());
  return `${name} is not a JDBC type.${meant ? ` Did you mean ${meant}?` : didYouMean(name, JDBC_TYPES)}`;
}

function checkOption(name: string, value: string): string | undefined {
  if (!OPTIONS.includes(name)) {
    return `There is no option ${name}.${didYouMean(name, OPTIONS) || ` There are ${OPTIONS.join(', ')}.`}`;
  }
  if (value === '') return `The option ${name} has no value.`;
  if (name === 'mode' && !PARAMETER_MODES.includes(value)) return 'The mode must be IN, OUT or INOUT.';
  if (name === 'numericScale' && !/^\d+$/.test(value)) return 'The numericScale must be a whole number.';
  return name === 'jdbcType' ? checkJdbcType(value) : undefined;
}

/** Splits the mapping's property into a name and steps. It is a path, not an expression: a name may hold anything. */
export function toParameter(mapping: ParameterMapping): Parameter {
  const { property } = mapping;
  if (IS_NAME.test(property)) return { kind: 'fixed', mapping, name: property, steps: NO_STEPS };
  const name = /^[^.[]*/.exec(property)?.[0] ?? '';
  const steps: PathStep[] = [];
  let end = name.length;
  for (const [step, key, index = ''] of property.slice(end).matchAll(/\.([^.[]+)|\[([^\]]+)\]/gy)) {
    steps.push(key ? { kind: 'property', key } : { kind: 'index', key: index.replace(/^(['"])(.*)\1$/, '$2') });
    end += step.length;
  }
  if (name === '' || end < property.length) throw new ExpressionError('It needs a name or a path, such as a.b[0].');
  if (steps.length > MAX_DEPTH) throw new ExpressionError(`The path is longer than the limit of ${MAX_DEPTH} steps.`);
  return { kind: 'fixed', mapping, name, steps };
}

/** Parses what is between the braces of `#{property:JDBC_TYPE, option=value}`. */
export function parseParameter(content: string, origin: Origin): Parameter {
  if (IS_NAME.test(content)) return toParameter({ origin, property: content });
  const [, property = '', jdbcType, rest = ''] = /^((?:\[[^[\]]*\]|[^,:])*)(?::([^,]*))?(.*)$/s.exec(content) ?? [];
  const options = rest.split(',').filter((option) => option.trim() !== '');
  if (jdbcType !== undefined) options.unshift(`jdbcType=${jdbcType}`);

  const mapping: Record<string, unknown> = { origin, property: property.trim() };
  for (const option of options) {
    const equals = `${option}=`.indexOf('=');
    const name = option.slice(0, equals).trim();
    const value = option.slice(equals + 1).trim();
    const mistake = checkOption(name, value);
    if (mistake) throw new ExpressionError(mistake);
    if (name !== 'property') mapping[name] = name === 'numericScale' ? Number(value) : value;
  }
  return toParameter(mapping as unknown as ParameterMapping);
}
